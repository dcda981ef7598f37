/* The S-CSCF's own processes. */
#ifndef EM_SCSCF_WORKERS_H
#define EM_SCSCF_WORKERS_H

#include "common/clock.h"
#include "common/worker.h"

/* Answers suspended REGISTERs; talks to the database; talks to the HSS. Each
 * has its own, so that a hung peer holds up nothing else. */
extern em_worker_t em_reply_worker, em_database_worker, em_hss_worker;

#endif
