/* The proxy's part in session timers (RFC 4028 clause 8), without the 422. */
#ifndef EM_ECSCF_SESSION_TIMER_H
#define EM_ECSCF_SESSION_TIMER_H

#include <stdbool.h>

#include "core/parser/msg_parser.h"

/* Whether timers are required and this request sets or refreshes one. */
bool em_session_timer_applies(sip_msg_t *request);

/* Adds Session-Expires, or lowers it as far as Min-SE allows. */
void em_session_timer_request(sip_msg_t *request);

/* Completes a 2xx, and returns the agreed seconds: 0 if neither end will
 * refresh. */
unsigned em_session_timer_response(sip_msg_t *response, sip_msg_t *request);

#endif
