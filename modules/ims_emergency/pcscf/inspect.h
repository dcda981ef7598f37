/* What every request passes. An ordinary one must cost next to nothing here. */
#ifndef EM_PCSCF_INSPECT_H
#define EM_PCSCF_INSPECT_H

#include "common/classify.h"

/* Like em_classify(), except that a number from the core is some handset's user
 * name, not a call for help. */
bool em_inspect_uri(em_request_class_t *class, sip_msg_t *msg);

/* Whether a request is part of an emergency call or registration. Such a one is
 * repaired, so that Kamailio can parse it. */
bool em_inspect_screen(sip_msg_t *msg);

/* Whether the request is the module's to relay or refuse; $emergency(reason) is
 * set for the latter. Any other request has been edited as it needs. */
bool em_inspect(sip_msg_t *msg);

#endif
