/* What the E-CSCF writes into one attempt's request and its responses. */
#ifndef EM_ECSCF_HEADERS_H
#define EM_ECSCF_HEADERS_H

#include "ecscf/call.h"

/* For the current attempt, which goes to a PSAP. */
void em_write_request_headers(const em_call_t *call, sip_msg_t *msg);

/* For a response above 100 to that attempt. */
void em_write_response_headers(const em_call_t *call,
		const em_attempt_t *attempt, sip_msg_t *request, sip_msg_t *response);

#endif
