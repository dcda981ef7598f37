/* Takes an emergency request to one E-CSCF after another (TS 24.229 5.2.10.4).
 * It works in tm's callbacks, so the failure, reply and branch routes stay the
 * host's. */
#ifndef EM_PCSCF_FAILOVER_H
#define EM_PCSCF_FAILOVER_H

#include <stdbool.h>

#include "core/parser/msg_parser.h"

/* Relays to the dispatcher set, or answers 380. False, with nothing done, if
 * the request is no initial emergency request. */
bool em_failover_start(sip_msg_t *msg, int set);

/* In the reply route that learns of a refused bearer. Whether the transaction
 * is an emergency call's, and so has been dealt with. */
bool em_failover_bearer_refused(sip_msg_t *msg);

#endif
