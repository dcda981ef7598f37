/* Who the caller is said to be, and what is withheld on request. */
#ifndef EM_ECSCF_IDENTITY_H
#define EM_ECSCF_IDENTITY_H

#include <stdbool.h>

#include "core/parser/msg_parser.h"

/* Whether the caller asks for privacy and the operator honours that. */
bool em_identity_is_private(sip_msg_t *msg);

/* Takes the caller's identity and location out of a message to the PSAP. */
void em_identity_withhold(sip_msg_t *msg);

/* Gives a response the From of its request again. */
void em_identity_restore(sip_msg_t *response, sip_msg_t *request);

/* Asserts an LRF's reference number, if there is one. Otherwise a caller with
 * no identity may get a callback number made from the IMEI. */
void em_identity_assert(sip_msg_t *msg, const char *reference);

#endif
