/* One call's lookup: perhaps HELD, then perhaps LoST. A worker fills it in, in
 * shared memory, and from then on only the lookup process touches it. */
#ifndef EM_JOB_H
#define EM_JOB_H

#include "engine/buffer.h"
#include "lookup/http.h"
#include "lookup/lookup.h"

typedef struct em_job {
	em_lookup_result_t result; /* its position may also be the caller's own */
	em_lookup_done_t done;
	void *context;
	int64_t deadline;
	int timeout_ms;
	em_service_t service;
	size_t reference_count;
	char references[EM_LOCATION_MAX_REFERENCES][EM_URL_SIZE];

	/* The request under way. */
	em_server_t *server;
	int64_t time_given;
	struct {
		size_t reference;
		uint16_t port;
		bool by_get;
	} held;
	struct {
		unsigned tried; /* a bit for each server */
		em_service_t service;
		bool by_civic;
		em_buffer_t request;
	} lost;
} em_job_t;

/* Each ends in the next: a job passes through all three. */
void em_held_ask(em_job_t *job);
void em_lost_ask(em_job_t *job);
void em_job_finish(em_job_t *job);

/* Probes LoST servers that are down and sweeps the cache. Call it often. */
void em_lost_maintain(void);

/* The deadline of the next request. With another server to fall back on, that
 * one keeps half of the time. */
int64_t em_job_allot_time(em_job_t *job, bool has_fallback);

/* Whether a server that did not answer had a fair time to. */
bool em_job_was_patient(const em_job_t *job);

/* The longest timeout that any job came with. */
int em_job_usual_timeout(void);

/* Records and logs that the job's server failed. */
void em_job_fail(em_job_t *job, const char *word, const char *cause);

/* Makes word the job's failure, unless it has one. */
void em_job_note(em_job_t *job, const char *word);

#endif
