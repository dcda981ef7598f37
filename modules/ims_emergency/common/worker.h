/* A process of the module's own, which waits where a SIP worker must not. */
#ifndef EM_WORKER_H
#define EM_WORKER_H

#include <stdbool.h>

#define EM_UNTIL_WOKEN (-1)

typedef struct em_worker {
	const char *name;
	bool sends_sip;
	bool is_wanted;
	int wake_fd;
} em_worker_t;

/* In mod_init. */
bool em_worker_reserve(em_worker_t *worker);

/* In child_init, for every rank. The process calls step for ever, which returns
 * how many milliseconds it may sleep. Does nothing if it was not reserved. */
bool em_worker_start(em_worker_t *worker, int rank, int (*step)(void));

/* From any process. Does nothing if it was not reserved. */
void em_worker_wake(const em_worker_t *worker);

#endif
