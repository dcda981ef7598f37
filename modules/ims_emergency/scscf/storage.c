#include "scscf/storage.h"

#include <poll.h>
#include <stdatomic.h>

#include "core/globals.h"

#include "common/node.h"
#include "scscf/bindings.h"
#include "scscf/counters.h"
#include "scscf/database.h"
#include "scscf/settings.h"
#include "scscf/workers.h"

#define ROWS_PER_WRITE 32
#define ROWS_PER_READ 100
#define RETRY_MS 1000
#define SHORTEST_RETRY_MS 50
#define REMIND_MS 60000
#define STARTUP_STALL_MS 3000
#define PURGE_EVERY_MS 30000
/* An expired row stays for a while, so that its node can still tell the HSS
 * after a restart. */
#define KEEP_OWN_ROWS_S 60
#define KEEP_OTHERS_ROWS_S 86400

/* Times are em_steady_ms(). */
static struct {
	_Atomic int64_t busy_since;		/* 0 while the process sleeps */
	_Atomic int64_t failed_attempt; /* when the last one began */
	atomic_bool loaded, has_stalled;
} * status;

/* When this process began; 0 once it has nothing more to wait for. */
static int64_t serving_since;

/* The database process's own. */
static int64_t last_change, next_purge, last_complaint;

static bool has_other_nodes(void)
{
	return em_database_dialect == EM_POSTGRES && em_scscf.db_poll_interval > 0;
}

int em_storage_spread_ms(void)
{
	return has_other_nodes() ? 2 * em_scscf.db_poll_interval : 0;
}

bool em_storage_has_failed(int64_t since)
{
	int64_t busy_since = status->busy_since;

	return status->failed_attempt >= since
		   || (busy_since && em_steady_ms() - busy_since > em_scscf.db_timeout);
}

typedef struct written {
	char private_id[EM_MAX_NAME_BYTES + 1];
	int64_t revision;
} written_t;

static size_t compose_write(em_buffer_t *statement, written_t *rows)
{
	const em_entry_t *entry =
			em_bindings_lock()->queues[EM_QUEUE_DATABASE].first;
	size_t count = 0;

	for(; entry && count < ROWS_PER_WRITE; count++) {
		em_sql_upsert_row(
				statement, em_database_dialect, &entry->binding, count);
		em_slice_copy(rows[count].private_id, sizeof(rows[count].private_id),
				entry->binding.private_id);
		rows[count].revision = entry->binding.revision;
		entry = entry->links[EM_QUEUE_DATABASE].next;
	}
	em_bindings_unlock();
	if(count)
		em_sql_upsert_end(statement);
	return count;
}

/* A binding that changed during the write stays in the queue. */
static void mark_saved(const written_t *rows, size_t count)
{
	em_table_t *table = em_bindings_lock();

	for(size_t i = 0; i < count; i++) {
		em_entry_t *entry = em_table_get(table, em_slice(rows[i].private_id));

		if(entry && entry->binding.revision == rows[i].revision) {
			em_table_dequeue(table, EM_QUEUE_DATABASE, entry);
			entry->progress.saved_at = em_steady_ms();
		}
	}
	em_bindings_unlock();
	em_worker_wake(&em_reply_worker);
}

/* The version is checked each time, since another node may have upgraded it. */
static bool execute(em_buffer_t *statement, em_error_t *error)
{
	bool done = em_database_open(last_complaint != 0, error)
				&& em_database_write(statement, error);

	em_buffer_free(statement);
	return done;
}

static bool write_some(bool *has_more, em_error_t *error)
{
	em_buffer_t statement = {.allocator = &em_heap};
	written_t rows[ROWS_PER_WRITE];
	size_t count = compose_write(&statement, rows);

	if(!count)
		return true;
	if(!execute(&statement, error))
		return false;
	mark_saved(rows, count);
	*has_more = true;
	return true;
}

static bool read_some(bool *has_more, em_error_t *error)
{
	int count;

	if(status->loaded && !has_other_nodes())
		return true;
	count = em_database_read(
			&last_change, ROWS_PER_READ, em_bindings_adopt, error);
	if(count == ROWS_PER_READ)
		*has_more = true;
	else if(count >= 0)
		status->loaded = true;
	return count >= 0;
}

/* Only expired rows are ever deleted, so a delete cannot undo a registration.
 */
static bool purge(em_error_t *error)
{
	em_buffer_t statement = {.allocator = &em_heap};
	int64_t now = em_unix_s();

	if(!status->loaded || em_steady_ms() < next_purge)
		return true;
	em_sql_purge(&statement, em_database_dialect, em_node_name,
			now - KEEP_OWN_ROWS_S, now - KEEP_OTHERS_ROWS_S);
	next_purge = em_steady_ms() + PURGE_EVERY_MS;
	return execute(&statement, error);
}

static void note_failure(int64_t began, const em_error_t *error)
{
	em_database_close();
	counter_inc(em_scscf_counters.db_failures);
	if(!last_complaint || began - last_complaint >= REMIND_MS) {
		LM_ERR("the database of db_url: %s; emergency bindings are served from "
			   "memory until it is back\n",
				error->text);
		last_complaint = began;
	}
	status->failed_attempt = began;
	em_worker_wake(&em_reply_worker);
}

/* A full or read-only database still tells what the other nodes hold. */
static void read_despite_failure(void)
{
	bool has_more = em_database_open(true, NULL);

	while(has_more) {
		status->busy_since = em_steady_ms();
		has_more = false;
		read_some(&has_more, NULL);
	}
}

static bool exchange(bool *has_more, em_error_t *error)
{
	if(!em_database_is_open() && !em_database_open(last_complaint != 0, error))
		return false;
	if(write_some(has_more, error))
		return read_some(has_more, error) && purge(error);
	read_despite_failure();
	return false;
}

static int step(void)
{
	int64_t began = em_steady_ms();
	bool has_more = false, succeeded;
	em_error_t error;

	status->busy_since = began;
	succeeded = exchange(&has_more, &error);
	status->busy_since = 0;
	if(!succeeded) {
		note_failure(began, &error);
		poll(NULL, 0, SHORTEST_RETRY_MS);
		return RETRY_MS;
	}
	if(last_complaint)
		LM_NOTICE("the database of db_url is back\n");
	last_complaint = 0;
	if(has_more)
		return 0;
	return has_other_nodes() ? em_scscf.db_poll_interval : PURGE_EVERY_MS;
}

bool em_storage_init(void)
{
	if(!em_is_set(em_scscf.db_url))
		return true;
	status = shm_mallocxz(sizeof(*status));
	return status && em_database_bind()
		   && em_worker_reserve(&em_database_worker);
}

void em_storage_wait_for_load(void)
{
	int64_t progress = serving_since;

	while(serving_since && !status->loaded && !status->failed_attempt) {
		int64_t busy_since = status->busy_since;

		progress = busy_since > progress ? busy_since : progress;
		if(em_steady_ms() - progress > STARTUP_STALL_MS) {
			if(!atomic_exchange(&status->has_stalled, true)) {
				counter_inc(em_scscf_counters.db_failures);
				LM_ERR("the database of db_url does not answer; starting "
					   "without its bindings\n");
			}
			break;
		}
		poll(NULL, 0, 5);
	}
	serving_since = 0;
}

bool em_storage_child_init(int rank)
{
	if(!status)
		return true;
	if(rank > PROC_MAIN || rank == PROC_RPC)
		serving_since = em_steady_ms();
	/* Requests wait in the sockets meanwhile. Under wait_worker1_mode, though,
	 * the database process is forked only after the first worker is ready. */
	if(rank != PROC_SIPINIT || !ksr_wait_worker1_mode)
		em_storage_wait_for_load();
	return em_worker_start(&em_database_worker, rank, step);
}
