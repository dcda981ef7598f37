/* The way to one target: TS 24.229 5.11.2, steps 6 and 8. */
#ifndef EM_ECSCF_NEXT_HOP_H
#define EM_ECSCF_NEXT_HOP_H

#include "core/parser/msg_parser.h"

#include "engine/slice.h"

typedef struct em_next_hop {
	const char *routes[2];	 /* the top one first; the second may be NULL */
	const char *request_uri; /* NULL where it stays as received */
	bool is_network;		 /* a BGCF or an IBCF, and not the PSAP itself */
} em_next_hop_t;

/* False for a target in the PSTN when there is no gateway to it. */
bool em_next_hop_exists(const char *target);

/* Whether the IBCF goes before a target, whatever the request. */
bool em_policy_wants_ibcf(bool via_ibcf);

/* The result points at target and at parameters. */
em_next_hop_t em_next_hop_to(
		const char *target, bool via_ibcf, const sip_msg_t *msg);

/* Sets the Request-URI, the Route set and the destination for the coming
 * branch alone. */
bool em_next_hop_apply(
		sip_msg_t *msg, const em_next_hop_t *hop, em_slice_t received_uri);

#endif
