/* Anyone may place an emergency call, so a dialog must not be a licence to send
 * requests anywhere. Each end gets a route token of its own, good only for the
 * way to the other end: the PSAP's goes out in the request, and is exchanged
 * for the caller's in every response (RFC 3261 16.7, step 8). */
#ifndef EM_ECSCF_PERMIT_H
#define EM_ECSCF_PERMIT_H

#include "common/route_token.h"

bool em_permit_init(void);

/* Puts the PSAP's token into this branch's Record-Route. */
void em_permit_issue(sip_msg_t *request, char mark);

/* em_route_token_read(), for which the caller's token is not genuine in a
 * request that poses as the PSAP's. */
bool em_permit_read(em_route_token_t *token, sip_msg_t *request);

/* Whether a request with a genuine token goes to the dialog's other end. */
bool em_permit_covers(const em_route_token_t *token, sip_msg_t *request);

#endif
