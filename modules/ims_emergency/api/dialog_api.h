/* emergency_own_dialog(), which the P-CSCF and the E-CSCF share. */
#ifndef EM_DIALOG_API_H
#define EM_DIALOG_API_H

#include "core/parser/msg_parser.h"

int ki_emergency_own_dialog(sip_msg_t *msg);
int w_emergency_own_dialog(sip_msg_t *msg, char *p1, char *p2);

#endif
