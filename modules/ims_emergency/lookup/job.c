#include "lookup/job.h"

#include "core/dprint.h"

/* A job that follows an LRF's failure has only what is left of the timeout. */
static int usual_timeout;

int64_t em_job_allot_time(em_job_t *job, bool has_fallback)
{
	int64_t now = em_steady_ms();

	if(job->timeout_ms > usual_timeout)
		usual_timeout = job->timeout_ms;
	job->time_given = (job->deadline - now) / (has_fallback ? 2 : 1);
	return now + job->time_given;
}

bool em_job_was_patient(const em_job_t *job)
{
	return job->time_given * 5 >= usual_timeout;
}

int em_job_usual_timeout(void)
{
	return usual_timeout;
}

void em_job_note(em_job_t *job, const char *word)
{
	if(!job->result.failure)
		job->result.failure = word;
}

void em_job_fail(em_job_t *job, const char *word, const char *cause)
{
	LM_WARN("%s from %s: %s\n", word, job->server->origin.host, cause);
	job->server->last_failure = word;
	em_job_note(job, word);
}
