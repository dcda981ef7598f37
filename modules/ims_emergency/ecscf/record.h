/* The end of an emergency request: its counter and its line of JSON. */
#ifndef EM_ECSCF_RECORD_H
#define EM_ECSCF_RECORD_H

#include "ecscf/call.h"

/* Call it with the final response's status; only the first call counts. */
void em_record_call(em_call_t *call, sip_msg_t *request, int status);

#endif
