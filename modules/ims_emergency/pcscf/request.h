/* Makes a handset's emergency request into the network's (TS 24.229 5.2.10.4).
 */
#ifndef EM_PCSCF_REQUEST_H
#define EM_PCSCF_REQUEST_H

#include <stdbool.h>

#include "core/parser/msg_parser.h"

/* The edits that all attempts share. False if something that the handset may
 * not say could not be removed. */
bool em_request_prepare(sip_msg_t *msg);

/* Puts this P-CSCF, alone, in the Path of a REGISTER. */
bool em_request_add_path(sip_msg_t *msg);

#endif
