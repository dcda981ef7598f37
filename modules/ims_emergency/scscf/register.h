/* The emergency registrar (TS 24.229 5.4.8). */
#ifndef EM_SCSCF_REGISTER_H
#define EM_SCSCF_REGISTER_H

#include <stdbool.h>

#include "core/parser/msg_parser.h"

bool em_is_emergency_register(sip_msg_t *msg);

/* Stores the binding of an authenticated emergency REGISTER, and sees to the
 * reply. False, with nothing done, for any other request. */
bool em_scscf_register(sip_msg_t *msg);

#endif
