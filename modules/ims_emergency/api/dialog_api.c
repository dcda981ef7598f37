#include "api/dialog_api.h"

#include "common/route_token.h"
#include "common/sip.h"

int ki_emergency_own_dialog(sip_msg_t *msg)
{
	return em_script_result(em_route_token_is_genuine(msg));
}

int w_emergency_own_dialog(sip_msg_t *msg, char *p1, char *p2)
{
	(void)p1, (void)p2;
	return ki_emergency_own_dialog(msg);
}
