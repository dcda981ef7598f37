/* The P-CSCF's part in an emergency dialog. Its state is in the Record-Route,
 * so it needs no table and outlives a restart. */
#ifndef EM_PCSCF_DIALOG_H
#define EM_PCSCF_DIALOG_H

#include "common/route_token.h"
#include "pcscf/registration.h"

/* The letters of the route token. */
#define EM_MARK_EMERGENCY 'e'
#define EM_MARK_ORDINARY 'o'

bool em_dialog_init(void);

/* Record-routes an initial emergency request, unless the host has. Signs that
 * header, and saves in it where a handset with a GRUU is. */
void em_dialog_start(sip_msg_t *msg, const em_registration_t *registration);

/* Whether an in-dialog request is part of an emergency call that this node set
 * up, in any role. Sets *token if so. */
bool em_dialog_is_emergency(em_route_token_t *token, sip_msg_t *msg);

/* Edits such a request, and its responses. */
void em_dialog_pass(sip_msg_t *msg, const em_route_token_t *token);

/* Gives an emergency request the configured Resource-Priority. */
void em_dialog_add_priority(sip_msg_t *msg);

#endif
