/* Where a request inside a dialog goes from this node, in a few characters that
 * fit into a Record-Route. A way is the rest of the route set or, if that is
 * empty, the remote target. Only hosts and ports count. */
#ifndef EM_ECSCF_WAY_H
#define EM_ECSCF_WAY_H

#include "core/parser/msg_parser.h"

#include "engine/slice.h"

#define EM_WAY_SIZE 14

/* An empty one leads nowhere. */
typedef struct em_way {
	char text[EM_WAY_SIZE];
} em_way_t;

/* Whether loose_route() takes a URI for this node's own. */
bool em_way_is_own(em_slice_t uri);

/* The way to the sender of an initial request. */
em_way_t em_way_to_caller(const sip_msg_t *request);

/* The way to the sender of a response, from the entry of its Record-Route that
 * own points into. */
em_way_t em_way_to_callee(sip_msg_t *response, const char *own);

/* The way to a message's Contact, with no proxy in between. */
em_way_t em_way_to_contact(const sip_msg_t *msg);

/* The way on which loose_route() sends a request. */
em_way_t em_way_of_request(sip_msg_t *request);

/* Whether a target refresh changes a way. */
bool em_way_is_direct(em_slice_t way);

#endif
