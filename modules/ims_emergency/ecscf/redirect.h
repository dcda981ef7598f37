/* A 3xx from a target, or the LRF's 300. */
#ifndef EM_ECSCF_REDIRECT_H
#define EM_ECSCF_REDIRECT_H

#include "ecscf/call.h"

/* Lists the response's Contacts as the next targets. False if it named none
 * that is new and usable. */
bool em_redirect_follow(
		em_call_t *call, const sip_msg_t *request, const sip_msg_t *response);

#endif
