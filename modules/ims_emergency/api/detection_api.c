#include "api/detection_api.h"

#include "common/sip.h"

int ki_emergency_screen(sip_msg_t *msg)
{
	char urn[EM_SERVICE_URI_SIZE];
	em_request_class_t class;

	if(!em_classify(&class, msg))
		return -1;
	em_service_to_uri(urn, &class.service);
	if(!class.number[0] && !em_slice_is(em_sip_request_uri(msg), urn))
		em_sip_set_request_uri(msg, em_slice(urn));
	return 1;
}

int w_emergency_screen(sip_msg_t *msg, char *p1, char *p2)
{
	(void)p1, (void)p2;
	return ki_emergency_screen(msg);
}

int ki_is_emergency_ruri(sip_msg_t *msg)
{
	em_request_class_t class;

	return em_script_result(em_classify(&class, msg));
}

int w_is_emergency_ruri(sip_msg_t *msg, char *p1, char *p2)
{
	(void)p1, (void)p2;
	return ki_is_emergency_ruri(msg);
}
