/* A signed parameter in this node's Record-Route. It tells the dialogs that the
 * node set up from forged ones, and carries one letter of state, with no table
 * that a restart would lose. */
#ifndef EM_ROUTE_TOKEN_H
#define EM_ROUTE_TOKEN_H

#include <stdbool.h>

#include "core/parser/msg_parser.h"

typedef struct em_route_token {
	char mark;		  /* the letter given when signing */
	bool is_genuine;  /* this node, or one with its route_secret, signed it */
	bool from_caller; /* the request travels as the initial one did */
} em_route_token_t;

/* The parameter route_secret. */
extern char *em_route_secret;

bool em_route_token_init(void);

/* Signs the Record-Route of an initial request, before or after
 * record_route(). In a branch route or TMCB_REQUEST_FWDED it signs that branch
 * alone. mark is an ASCII letter. Does nothing without the rr module. */
bool em_route_token_add(sip_msg_t *msg, char mark);

/* Reads the token in the top Route of an in-dialog request, before or after
 * loose_route(). False if there is none. */
bool em_route_token_read(em_route_token_t *token, sip_msg_t *msg);

/* The script's emergency_own_dialog(): whether the token is genuine. */
bool em_route_token_is_genuine(sip_msg_t *msg);

#endif
