/* emergency_locate(): asks an LRF, or HELD and LoST servers, under one deadline
 * and without holding a worker. */
#ifndef EM_ECSCF_EXTERNAL_H
#define EM_ECSCF_EXTERNAL_H

#include "ecscf/call.h"

/* True if the request now waits, so that the script must end. It goes on in
 * the named route after a lookup, and in the armed failure route after the LRF
 * or if the lookup process itself is stuck. */
bool em_external_ask(sip_msg_t *msg, em_slice_t route);

/* In that named route: adds LoST's targets to the call, and HELD's position to
 * the location. Elsewhere it does nothing. */
void em_external_take_answer(
		em_call_t *call, em_location_t *location, const sip_msg_t *msg);

#endif
