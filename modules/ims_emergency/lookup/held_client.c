/* Asks a job's location URIs in turn, until one gives a position. */
#include "engine/lookup/held.h"
#include "lookup/job.h"
#include "lookup/statistics.h"

/* A caller's URI is not ours to probe with, so a host that is down gets one
 * real request this often. */
#define RETRY_MS 5000
/* One silence may be the fault of one URI. */
#define SILENCES_UNTIL_DOWN 2

static void send_request(em_job_t *job);

static void note_health(em_job_t *job, em_http_outcome_t outcome)
{
	em_server_t *host = job->server;
	bool same_port = host->silent_port == job->held.port;

	if(outcome == EM_HTTP_TIMED_OUT && em_job_was_patient(job)) {
		host->silences = same_port ? host->silences + 1 : 1;
		host->silent_port = job->held.port;
		host->retry_at = em_steady_ms() + RETRY_MS;
	} else if(outcome < EM_HTTP_UNREACHABLE && same_port) {
		host->silences = 0;
	}
	em_server_set_down(host, host->silences >= SILENCES_UNTIL_DOWN);
}

/* RFC 6753 3.2: a server that speaks no HELD may still serve a PIDF-LO. */
static bool refuses_post(long status)
{
	return status == 405 || status == 406 || status == 415 || status == 501;
}

static void on_reply(const em_http_reply_t *reply, void *context)
{
	static const char *const words[] = {[EM_HTTP_ANSWERED] = "held_error",
			[EM_HTTP_REJECTED] = "held_error",
			[EM_HTTP_UNREACHABLE] = "held_unavailable",
			[EM_HTTP_TIMED_OUT] = "held_timeout"};
	em_job_t *job = context;
	em_error_t error = reply->error;
	em_position_t position;

	note_health(job, reply->outcome);
	if(reply->outcome == EM_HTTP_ANSWERED
			&& em_held_read(&position, reply->body, reply->charset, &error)) {
		job->result.has_position = true;
		job->result.position = position;
		em_lost_ask(job);
	} else if(refuses_post(reply->status) && !job->held.by_get) {
		job->held.by_get = true;
		send_request(job);
	} else {
		em_job_fail(job, words[reply->outcome], error.text);
		counter_inc(em_lookup_counters.held_failures);
		job->held.reference++;
		em_held_ask(job);
	}
}

static void send_request(em_job_t *job)
{
	em_http_request_t request = {.url = job->references[job->held.reference],
			.media_type = "application/pidf+xml",
			.max_reply_bytes = EM_PIDF_MAX_BYTES,
			.redirects_to = &em_location_hosts,
			.deadline = em_job_allot_time(
					job, job->held.reference + 1 < job->reference_count),
			.done = on_reply,
			.context = job};

	if(!job->held.by_get) {
		request.media_type = EM_HELD_MEDIA_TYPE;
		request.body = em_held_request();
	}
	counter_inc(em_lookup_counters.held_requests);
	em_http_send(&request);
}

/* Returns NULL, or why the current reference is not asked. */
static const char *choose_host(em_job_t *job)
{
	int64_t now = em_steady_ms();
	em_origin_t origin;
	em_server_t *host;

	if(now >= job->deadline)
		return "held_timeout";
	if(!em_url_origin(&origin, em_slice(job->references[job->held.reference])))
		return "held_unavailable";
	host = em_servers_find(&em_location_hosts, &origin);
	if(host->is_down && host->silent_port == origin.port) {
		if(now < host->retry_at)
			return "held_unavailable";
		host->retry_at = now + RETRY_MS;
	}
	job->server = host;
	job->held.port = origin.port;
	job->held.by_get = false;
	return NULL;
}

void em_held_ask(em_job_t *job)
{
	for(; job->held.reference < job->reference_count; job->held.reference++) {
		const char *obstacle = choose_host(job);

		if(!obstacle) {
			send_request(job);
			return;
		}
		em_job_note(job, obstacle);
		counter_inc(em_lookup_counters.held_failures);
	}
	em_lost_ask(job);
}
