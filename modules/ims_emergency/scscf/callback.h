/* PSAP callbacks (RFC 7090, TS 24.229 5.4.8.2). */
#ifndef EM_SCSCF_CALLBACK_H
#define EM_SCSCF_CALLBACK_H

#include <stdbool.h>

#include "core/parser/msg_parser.h"

/* Points a callback at the emergency contact. False, with nothing changed, for
 * another request or a user with no emergency binding. */
bool em_callback_lookup(sip_msg_t *msg);

/* After that has failed: points the request back at the user's SIP identity,
 * for the host's lookup(). False if the caller has hung up, if it was done
 * before, or if the user is known to have no normal binding. */
bool em_callback_fall_back(sip_msg_t *msg);

#endif
