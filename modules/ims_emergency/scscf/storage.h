/* The process that keeps the database and the bindings in step: it writes what
 * changed here, and reads what other nodes wrote. */
#ifndef EM_SCSCF_STORAGE_H
#define EM_SCSCF_STORAGE_H

#include <stdbool.h>
#include <stdint.h>

/* Both cost nothing without db_url. The second holds back a process that serves
 * until the bindings are loaded, or the database proves to be down. */
bool em_storage_init(void);
bool em_storage_child_init(int rank);

/* For the one worker that the above may not hold back: waits in the same way,
 * the first time that it is called. */
void em_storage_wait_for_load(void);

/* Whether a write that was queued at a time, by em_steady_ms(), has failed or
 * is stuck behind a hung one. */
bool em_storage_has_failed(int64_t since);

/* How long other nodes may take to see a commit. */
int em_storage_spread_ms(void);

#endif
