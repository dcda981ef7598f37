#include "lookup/lookup.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <unistd.h>

#include "core/atomic_ops.h"
#include "core/cfg/cfg_struct.h"
#include "core/mem/shm.h"
#include "core/pt.h"
#include "core/sr_module.h"

#include "common/node.h"
#include "lookup/job.h"
#include "lookup/statistics.h"

/* Each takes a socket and 10 KB of shared memory. Their addresses fit into the
 * smallest pipe, and their sockets under the usual limit of 1024 files. */
#define MAX_JOBS 512
#define IDLE_MS 250

/* Workers write the addresses of jobs into it. */
static int queue[2] = {-1, -1};
static atomic_t *open_jobs;

bool em_lookup_is_configured(void)
{
	return em_lost_servers.count || em_location_hosts.count;
}

static bool is_listed(em_slice_t reference)
{
	em_origin_t origin;

	return em_url_origin(&origin, reference)
		   && em_servers_find(&em_location_hosts, &origin);
}

static bool is_located(const em_location_t *location)
{
	return location->position.has_shape
		   || em_civic_is_detailed(&location->position.civic);
}

/* A country alone says less than a cell or line, which only local data knows.
 */
static bool is_worth_mapping(const em_location_t *location)
{
	if(is_located(location))
		return true;
	for(size_t i = 0; i < location->access.count; i++)
		if(location->access.entries[i].has_cell
				|| location->access.entries[i].line[0])
			return false;
	return location->position.has_civic;
}

/* The rest of a location URI is the key to the caller's location. */
static void report_refusal(em_slice_t reference)
{
	em_origin_t origin;

	counter_inc(em_lookup_counters.held_refused);
	if(em_url_origin(&origin, reference))
		LM_WARN("held_host_not_listed: location_hosts does not allow a URI on "
				"%s:%d\n",
				em_loggable(em_slice(origin.host)), origin.port);
	else
		LM_WARN("held_host_not_listed: a location URI is no HTTP URL\n");
}

bool em_lookup_wanted(const em_location_t *location, const char **reason)
{
	*reason = NULL;
	if(!is_located(location) && location->reference_count) {
		for(size_t i = 0; i < location->reference_count; i++)
			if(is_listed(location->references[i]))
				return true;
		report_refusal(location->references[0]);
		*reason = "held_host_not_listed";
	}
	return em_lost_servers.count && is_worth_mapping(location);
}

static void describe_location(em_job_t *job, const em_location_t *location)
{
	if(is_worth_mapping(location))
		job->result.position = location->position;
	if(is_located(location))
		return;
	for(size_t i = 0; i < location->reference_count; i++)
		if(is_listed(location->references[i]))
			em_slice_copy(job->references[job->reference_count++], EM_URL_SIZE,
					location->references[i]);
}

static void release(em_job_t *job)
{
	if(job)
		shm_free(job);
	atomic_dec(open_jobs);
}

bool em_lookup_start(const em_service_t *service, const em_location_t *location,
		int timeout_ms, em_lookup_done_t done, void *context)
{
	em_job_t *job = NULL;

	if(!open_jobs)
		return false;
	if(atomic_add(open_jobs, 1) <= MAX_JOBS)
		job = shm_mallocxz(sizeof(*job));
	if(job) {
		job->done = done;
		job->context = context;
		job->timeout_ms = timeout_ms;
		job->deadline = em_steady_ms() + timeout_ms;
		job->service = *service;
		describe_location(job, location);
		if(write(queue[1], &job, sizeof(void *)) > 0)
			return true;
	}
	release(job);
	counter_inc(em_lookup_counters.overflows);
	LM_WARN("no room for another lookup\n");
	return false;
}

void em_job_finish(em_job_t *job)
{
	job->done(&job->result, job->context);
	release(job);
}

static void take_jobs(void)
{
	void *jobs[32];
	ssize_t len = read(queue[0], jobs, sizeof(jobs));

	for(ssize_t i = 0; i < len / (ssize_t)sizeof(*jobs); i++)
		em_held_ask(jobs[i]);
}

/* The tls module moves OpenSSL's memory to shared memory, so what OpenSSL keeps
 * per thread, such as its error queue, is inherited as one copy for all
 * processes. Forgetting it makes OpenSSL give this process its own. */
static void forget_shared_thread_data(void)
{
	for(pthread_key_t key = 0; key < PTHREAD_KEYS_MAX; key++) {
		void *data = pthread_getspecific(key);

		if(data && shm_address_in(data))
			pthread_setspecific(key, NULL);
	}
}

/* Returns only if it cannot start. */
static void serve(void)
{
	/* A server that hangs up is reported by libcurl. */
	signal(SIGPIPE, SIG_IGN);
	forget_shared_thread_data();
	if(cfg_child_init() != 0 || !em_http_init())
		return;
	for(;;) {
		em_http_wait(queue[0], IDLE_MS);
		cfg_update();
		take_jobs();
		em_http_run();
		em_lost_maintain();
	}
}

bool em_lookup_init(void)
{
	if(!em_lookup_statistics_init() || !em_servers_init())
		return false;
	if(!em_lookup_is_configured())
		return true;
	open_jobs = shm_malloc(sizeof(*open_jobs));
	if(!open_jobs || pipe2(queue, O_NONBLOCK | O_CLOEXEC) != 0) {
		LM_ERR("cannot make the lookup queue: %s\n", strerror(errno));
		return false;
	}
	atomic_set(open_jobs, 0);
	cfg_register_child(1);
	return register_procs(1) >= 0;
}

bool em_lookup_child_init(int rank)
{
	int pid;

	if(rank != PROC_MAIN || !em_lookup_is_configured())
		return true;
	/* It resumes calls, so it needs what a SIP worker has: the other modules'
	 * child_init, and a socket to the TCP main process. */
	pid = fork_process(PROC_SIPRPC, "ims_emergency lookup", 1);
	if(pid == 0)
		serve();
	return pid > 0;
}
