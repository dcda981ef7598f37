/* select_psap() and emergency_next_psap(). */
#ifndef EM_ECSCF_SELECT_H
#define EM_ECSCF_SELECT_H

#include <stdbool.h>

#include "core/parser/msg_parser.h"

/* Calling it again before the request is sent keeps the choice. */
bool em_select_psap(sip_msg_t *msg);
bool em_next_psap(sip_msg_t *msg);

#endif
