/* A signed parameter in this node's Record-Route. It tells the dialogs that the
 * node set up from forged ones, and carries one letter of state, with no table
 * that a restart would lose. */
#ifndef EM_ROUTE_TOKEN_H
#define EM_ROUTE_TOKEN_H

#include <stdbool.h>

#include "core/parser/msg_parser.h"

#include "engine/slice.h"

#define EM_TOKEN_PARAMETER "em"
#define EM_TOKEN_OPENING ";" EM_TOKEN_PARAMETER "="

typedef struct em_route_token {
	char mark;		  /* the letter given when signing */
	bool is_genuine;  /* this node, or one with its route_secret, signed it */
	bool from_caller; /* the request travels as the initial one did */
	em_slice_t claim; /* what else was signed; often empty */
	em_slice_t text;  /* all of it, in the message */
} em_route_token_t;

/* The parameter route_secret. */
extern char *em_route_secret;

bool em_route_token_init(void);

/* Signs the Record-Route of an initial request, before or after
 * record_route(). In a branch route or TMCB_REQUEST_FWDED it signs that branch
 * alone. mark is an ASCII letter. Does nothing without the rr module. */
bool em_route_token_add(sip_msg_t *msg, char mark);

/* The same with a claim: up to 32 ASCII letters and digits. */
bool em_route_token_add_claim(sip_msg_t *msg, char mark, const char *claim);

/* Reads the token in one of a message's Route or Record-Route URIs. False if
 * there is none. */
bool em_route_token_of_uri(
		em_route_token_t *token, sip_msg_t *msg, em_slice_t uri);

/* Signs another claim in the place of a token in a response's Record-Route. */
bool em_route_token_replace(
		sip_msg_t *response, const em_route_token_t *token, const char *claim);

/* A keyed digest of texts, in any case, as up to 16 hex digits and a NUL. */
void em_route_token_digest(
		char *digits, size_t size, const em_slice_t *fields, size_t count);

/* Reads the token in the top Route of an in-dialog request, before or after
 * loose_route(). False if there is none. */
bool em_route_token_read(em_route_token_t *token, sip_msg_t *msg);

#endif
