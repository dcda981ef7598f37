/* The E-CSCFs of a dispatcher set, in the order in which to try them. */
#ifndef EM_PCSCF_ECSCF_LIST_H
#define EM_PCSCF_ECSCF_LIST_H

#include "core/parser/msg_parser.h"

#include "engine/slice.h"

/* tm allows a transaction 12 branches by default, and DNS may take some. */
#define EM_MOST_ECSCFS 10
#define EM_ECSCF_URI_SIZE 256

typedef struct em_ecscf {
	char uri[EM_ECSCF_URI_SIZE];
	struct socket_info *socket; /* may be NULL */
	bool is_last_resort;		/* it is thought to be dead */
	struct dest_info blocked;	/* proto is set if the blocklist held it */
} em_ecscf_t;

typedef struct em_ecscf_list {
	size_t count;
	em_ecscf_t items[EM_MOST_ECSCFS];
} em_ecscf_list_t;

bool em_ecscf_list_init(void);

/* The active members by priority, then the inactive ones: a probe can be wrong.
 * A member that the operator disabled is left out. */
void em_ecscf_list_read(em_ecscf_list_t *list, sip_msg_t *msg, int set);

#endif
