/* Requests inside an emergency call's dialog, and their responses. What must
 * survive a restart is kept in the Record-Route. */
#ifndef EM_ECSCF_IN_DIALOG_H
#define EM_ECSCF_IN_DIALOG_H

#include <stdbool.h>

#include "core/parser/msg_parser.h"

/* Marks this branch's Record-Route with the kind of its next hop. */
void em_in_dialog_mark(sip_msg_t *msg, bool is_network, bool is_private);

/* False if the request is not inside a dialog that was marked. */
bool em_in_dialog_handle(sip_msg_t *msg);

#endif
