#include "api/detection_api.h"

#include "common/sip.h"
#include "engine/hot.h"
#include "pcscf/inspect.h"

EM_HOT int ki_emergency_screen(sip_msg_t *msg)
{
	return em_script_result(em_inspect_screen(msg));
}

EM_HOT int w_emergency_screen(sip_msg_t *msg, char *p1, char *p2)
{
	(void)p1, (void)p2;
	return ki_emergency_screen(msg);
}

int ki_is_emergency_ruri(sip_msg_t *msg)
{
	em_request_class_t class;

	return em_script_result(em_inspect_uri(&class, msg));
}

int w_is_emergency_ruri(sip_msg_t *msg, char *p1, char *p2)
{
	(void)p1, (void)p2;
	return ki_is_emergency_ruri(msg);
}
