/* The last known addresses of next hops' host names, shared by all processes.
 * tm would resolve a name inside the SIP worker or the timer, and a PSAP's DNS
 * is not the operator's to keep running. Nothing here waits. */
#ifndef EM_ECSCF_NAMES_H
#define EM_ECSCF_NAMES_H

#include "ecscf/suspension.h"

/* SIP URIs with an IP address, best first, separated by spaces. */
typedef struct em_addresses {
	char text[384];
} em_addresses_t;

static inline str em_first_address(const char *addresses)
{
	return (str){(char *)addresses, (int)strcspn(addresses, " ")};
}

/* What RFC 3263 resolves. Port and protocol are 0 where DNS chooses them. */
typedef struct em_name {
	unsigned short port;
	char protocol;
	char host[256];
} em_name_t;

typedef enum em_name_state {
	EM_NAME_FOR_TM, /* an IP address, or a name for which there is no room */
	EM_NAME_KNOWN,
	EM_NAME_FAILING, /* it has no address, and the latest try gave none */
	EM_NAME_PENDING	 /* its first try has not ended */
} em_name_state_t;

bool em_names_init(void (*wake_resolver)(void));

/* Sets *addresses for a known name. A pending one is resolved next. */
em_name_state_t em_names_find(em_addresses_t *addresses, em_slice_t uri);

/* Takes over a suspension, to be resumed once the name is no longer pending.
 * False if that is so already. */
bool em_names_add_waiter(em_slice_t uri, em_suspension_t *suspension);

/* How many names could not be resolved at the latest try. */
size_t em_names_failing(void);

/* ---- For the resolver ---- */

/* Keeps a name fresh for as long as that generation of data lasts. */
void em_names_hold(em_slice_t uri, unsigned generation);

/* Each reserves a name for em_names_store(). The first takes a pending one that
 * a call asked for. The second goes round all names, forgets those
 * that nothing needs, and is false at the end of each round. */
bool em_names_claim_wanted(em_name_t *name);
bool em_names_claim_due(em_name_t *name, unsigned generation);

/* No addresses mean a failure. Returns the list of requests to resume. */
em_suspension_t *em_names_store(
		const em_name_t *name, const em_addresses_t *addresses);

#endif
