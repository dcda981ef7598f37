#include "api/dialog_api.h"

#include "core/sr_module.h"

#include "common/node.h"
#include "common/sip.h"
#include "ecscf/permit.h"
#include "ecscf/settings.h"
#include "pcscf/settings.h"

/* The other roles' tokens name no way. Nodes on one machine share a key, so
 * such a token must not open a node that is only an E-CSCF. */
static bool has_another_role(void)
{
	return !em_ecscf_is_configured() || em_is_set(em_pcscf_parameters.pcscf_uri)
		   || module_loaded("usrloc") || module_loaded("ims_usrloc_scscf");
}

int ki_emergency_own_dialog(sip_msg_t *msg)
{
	em_route_token_t token;

	if(!em_permit_read(&token, msg) || !token.is_genuine)
		return -1;
	return em_script_result(token.claim.len ? em_permit_covers(&token, msg)
											: has_another_role());
}

int w_emergency_own_dialog(sip_msg_t *msg, char *p1, char *p2)
{
	(void)p1, (void)p2;
	return ki_emergency_own_dialog(msg);
}
