/* A request that waits for another process, and holds no worker meanwhile. */
#ifndef EM_ECSCF_SUSPENSION_H
#define EM_ECSCF_SUSPENSION_H

#include "modules/tm/h_table.h"

#include "ecscf/call.h"

/* In shared memory. One that is never resumed is freed with shm_free(). */
typedef struct em_suspension {
	struct em_suspension *next; /* for whoever holds it */
	unsigned int hash_index, label;
	int branch;
	char route[];
} em_suspension_t;

/* The transaction, made if need be. NULL if a failure would go unhandled. */
tm_cell_t *em_guarded_transaction(sip_msg_t *msg);

/* Takes one of tm's branches. Unless it is resumed within that many ticks, or
 * for 0 the host's fr_timer, the failure route runs. NULL if it cannot wait. */
em_suspension_t *em_suspend(
		em_call_t *call, sip_msg_t *msg, em_slice_t route, ticks_t ticks);

/* Undoes em_suspend(), before the script goes on, and frees it. */
void em_suspension_cancel(em_suspension_t *suspension);

/* Runs the route in this process, if the request still waits, and frees it. */
void em_suspension_resume(em_suspension_t *suspension);

#endif
