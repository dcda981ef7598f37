/* Points an attempt at an IP address, so that tm has no name to resolve. */
#ifndef EM_ECSCF_DESTINATION_H
#define EM_ECSCF_DESTINATION_H

#include "ecscf/names.h"

/* Replaces a name in the destination URI, unless it is pending. */
em_name_state_t em_destination_apply(em_attempt_t *attempt, sip_msg_t *msg);

/* The same for the current attempt, which waits for the address if need be.
 * True if it waits: the script then goes on in route. */
bool em_destination_resolve(sip_msg_t *msg, em_slice_t route);

#endif
