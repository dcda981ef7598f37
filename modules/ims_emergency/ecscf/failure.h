/* How an attempt failed, and what that says of its target. */
#ifndef EM_ECSCF_FAILURE_H
#define EM_ECSCF_FAILURE_H

#include "modules/tm/h_table.h"

#include "ecscf/call.h"

/* For TMCB_ON_FAILURE: ends the current attempt, and follows a 3xx. */
void em_attempt_settle(
		em_call_t *call, tm_cell_t *t, const struct tmcb_params *params);

/* Ends the current attempt if t_relay() failed, which tm never reports. */
void em_attempt_settle_unsent(em_call_t *call, sip_msg_t *msg);

/* Makes a failed attempt a chosen one again, if another of its addresses is
 * worth trying. */
bool em_attempt_take_next_address(em_attempt_t *attempt);

/* The word for $emergency(reason) once an attempt has failed. */
const char *em_attempt_reason(const em_attempt_t *attempt);

#endif
