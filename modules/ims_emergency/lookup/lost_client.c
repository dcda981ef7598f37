/* Asks the LoST servers in turn, each at most once, until one gives a mapping.
 */
#include "core/dprint.h"

#include "engine/lookup/cache.h"
#include "lookup/job.h"
#include "lookup/statistics.h"

#define PROBE_PAUSE_MS 1000
#define SWEEP_SECONDS 60
#define PROBING INT64_MAX /* as retry_at */

_Static_assert(sizeof(((em_lookup_result_t *)0)->uris)
					   == sizeof(((em_mapping_t *)0)->uris),
		"a result holds a whole mapping");

static em_cache_t cache = {.allocator = &em_heap};

static void ask_server(em_job_t *job, em_server_t *server);

static void send_to(em_server_t *server, em_http_request_t request)
{
	request.url = server->url;
	request.media_type = EM_LOST_MEDIA_TYPE;
	request.max_reply_bytes = EM_LOST_MAX_BYTES;
	request.redirects_to = &em_lost_servers;
	em_http_send(&request);
}

static void finish(em_job_t *job, const em_mapping_t *mapping)
{
	em_lookup_result_t *result = &job->result;

	if(mapping) {
		result->uri_count = mapping->uri_count;
		memcpy(result->uris, mapping->uris, sizeof(result->uris));
		em_slice_copy(
				result->name, sizeof(result->name), em_slice(mapping->name));
	} else {
		em_job_note(job, em_steady_ms() >= job->deadline ? "lost_timeout"
														 : "lost_unavailable");
		counter_inc(em_lookup_counters.lost_failures);
	}
	em_buffer_free(&job->lost.request);
	em_job_finish(job);
}

static unsigned bit_of(const em_server_t *server)
{
	return 1U << (unsigned)(server - em_lost_servers.items);
}

/* The first server that is up and untried; with a host, only of that name. */
static em_server_t *next_server(const em_job_t *job, const char *host)
{
	for(size_t i = 0; i < em_lost_servers.count; i++) {
		em_server_t *server = &em_lost_servers.items[i];

		if(!server->is_down && !(job->lost.tried & bit_of(server))
				&& (!host || em_slice_is(em_slice(host), server->origin.host)))
			return server;
	}
	return NULL;
}

static void ask_next_server(em_job_t *job)
{
	job->lost.service = job->service;
	job->lost.by_civic = !job->result.position.has_shape;
	ask_server(job, next_server(job, NULL));
}

/* The server to ask again after such a reply, with the question amended. */
static em_server_t *follow_up(
		em_job_t *job, em_lost_outcome_t outcome, em_lost_reply_t *reply)
{
	if(outcome == EM_LOST_UNKNOWN_SERVICE
			&& em_service_generalise(&job->lost.service))
		return job->server;
	if(outcome == EM_LOST_UNKNOWN_LOCATION && !job->lost.by_civic
			&& em_civic_is_detailed(&job->result.position.civic)) {
		job->lost.by_civic = true;
		return job->server;
	}
	if(outcome != EM_LOST_REDIRECTED)
		return NULL;
	em_fail(&reply->error,
			"redirected to \"%s\", which is not in lost_url, is down or was "
			"asked already",
			reply->target);
	return next_server(job, reply->target);
}

static void read_answer(em_job_t *job, const em_http_reply_t *http)
{
	time_t now = time(NULL);
	em_lost_reply_t reply;
	em_lost_outcome_t outcome =
			em_lost_read(&reply, http->body, http->charset, now);
	em_server_t *server = follow_up(job, outcome, &reply);

	if(outcome == EM_LOST_MAPPED) {
		em_cache_keep(&cache, em_buffer_text(&job->lost.request),
				&reply.mapping, now);
		finish(job, &reply.mapping);
	} else if(server) {
		ask_server(job, server);
	} else {
		em_job_fail(job, "lost_error", reply.error.text);
		ask_next_server(job);
	}
}

static void on_reply(const em_http_reply_t *reply, void *context)
{
	static const char *const words[] = {[EM_HTTP_REJECTED] = "lost_error",
			[EM_HTTP_UNREACHABLE] = "lost_unavailable",
			[EM_HTTP_TIMED_OUT] = "lost_timeout"};
	em_job_t *job = context;

	if(reply->outcome == EM_HTTP_ANSWERED) {
		read_answer(job, reply);
		return;
	}
	em_job_fail(job, words[reply->outcome], reply->error.text);
	/* Other failures cost a call no time. A probe follows at once, so one lost
	 * packet takes no server out for long. */
	if(reply->outcome == EM_HTTP_TIMED_OUT && em_job_was_patient(job))
		em_server_set_down(job->server, true);
	ask_next_server(job);
}

static em_slice_t write_request(em_job_t *job)
{
	const em_position_t *position = &job->result.position;
	em_buffer_t *request = &job->lost.request;

	request->allocator = &em_heap;
	request->len = 0;
	if(job->lost.by_civic)
		em_lost_write_civic(request, job->lost.service.urn, &position->civic);
	else
		em_lost_write_geodetic(
				request, job->lost.service.urn, &position->shape);
	return request->failed ? em_slice(NULL) : em_buffer_text(request);
}

/* With no server left, the cache may still know. */
static void ask_server(em_job_t *job, em_server_t *server)
{
	em_slice_t request = write_request(job);
	const em_mapping_t *cached = em_cache_find(&cache, request, time(NULL));

	if(cached)
		counter_inc(em_lookup_counters.lost_cache_hits);
	if(cached || !server || !request.len || em_steady_ms() >= job->deadline) {
		finish(job, cached);
		return;
	}
	job->server = server;
	job->lost.tried |= bit_of(server);
	counter_inc(em_lookup_counters.lost_requests);
	send_to(server, (em_http_request_t){.body = request,
							.deadline = em_job_allot_time(
									job, next_server(job, NULL) != NULL),
							.done = on_reply,
							.context = job});
}

void em_lost_ask(em_job_t *job)
{
	const em_position_t *position = &job->result.position;

	if(em_lost_servers.count && (position->has_shape || position->has_civic))
		ask_next_server(job);
	else
		em_job_finish(job);
}

/* Any answer will do: a server that answers keeps no call waiting. */
static void on_probe_reply(const em_http_reply_t *reply, void *context)
{
	em_server_t *server = context;

	server->retry_at = em_steady_ms() + PROBE_PAUSE_MS;
	if(reply->outcome < EM_HTTP_UNREACHABLE) {
		server->retry_at = 0;
		em_server_set_down(server, false);
	}
}

void em_lost_maintain(void)
{
	static int64_t sweep_at;
	int64_t now = em_steady_ms();

	for(size_t i = 0; i < em_lost_servers.count; i++) {
		em_server_t *server = &em_lost_servers.items[i];

		if(!server->is_down || now < server->retry_at)
			continue;
		server->retry_at = PROBING;
		send_to(server, (em_http_request_t){.body = em_lost_probe(),
								.deadline = now + em_job_usual_timeout(),
								.done = on_probe_reply,
								.context = server});
	}
	if(now >= sweep_at) {
		em_cache_sweep(&cache, time(NULL));
		sweep_at = now + SWEEP_SECONDS * 1000;
	}
}
