/* A process of the S-CSCF's own, which waits where a SIP worker must not. */
#ifndef EM_SCSCF_WORKER_H
#define EM_SCSCF_WORKER_H

#include <stdbool.h>
#include <stdint.h>

#define EM_UNTIL_WOKEN (-1)

typedef struct em_worker {
	const char *name;
	bool sends_sip;
	bool is_wanted;
	int wake_fd;
} em_worker_t;

/* Answers suspended REGISTERs; talks to the database; talks to the HSS. Each
 * has its own, so that a hung peer holds up nothing else. */
extern em_worker_t em_reply_worker, em_database_worker, em_hss_worker;

/* In mod_init. */
bool em_worker_reserve(em_worker_t *worker);

/* In child_init, for every rank. The process calls step for ever, which returns
 * how many milliseconds it may sleep. Does nothing if it was not reserved. */
bool em_worker_start(em_worker_t *worker, int rank, int (*step)(void));

/* From any process. Does nothing if it was not reserved. */
void em_worker_wake(const em_worker_t *worker);

int64_t em_steady_ms(void);
int64_t em_unix_us(void);

static inline int64_t em_unix_ms(void)
{
	return em_unix_us() / 1000;
}

static inline int64_t em_unix_s(void)
{
	return em_unix_us() / 1000000;
}

#endif
