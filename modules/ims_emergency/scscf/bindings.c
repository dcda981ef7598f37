#include "scscf/bindings.h"

#include "core/globals.h"
#include "core/locking.h"
#include "core/mem/shm_mem.h"
#include "core/timer.h"

#include "common/sip.h"
#include "scscf/workers.h"

#define LINGER_MS 30000
/* So that a wave of expiries does not keep callbacks from the lock. */
#define REVIEWS_PER_LOCK 256

em_slice_t em_node_name;

static struct {
	gen_lock_t lock;
	em_table_t table;
} * shared;

/* Bindings leave a sixteenth of shared memory to the calls themselves. */
static void *resize_with_reserve(void *context, void *block, size_t size)
{
	if(size && shm_available_safe() < size + shm_mem_size / 16)
		return NULL;
	return em_shm.resize(context, block, size);
}

static const em_allocator_t memory = {resize_with_reserve, NULL};

em_table_t *em_bindings_lock(void)
{
	lock_get(&shared->lock);
	return &shared->table;
}

void em_bindings_unlock(void)
{
	lock_release(&shared->lock);
}

void em_bindings_review_in(em_entry_t *entry, int64_t milliseconds)
{
	int64_t due = em_unix_ms() + milliseconds;
	int64_t expiry = entry->binding.expires * 1000;

	em_table_set_due(&shared->table, entry,
			!entry->ended && expiry < due ? expiry : due);
}

/* Whether this node answers to an HSS for it. */
static bool is_ours(const em_entry_t *entry)
{
	return em_hss_worker.is_wanted
		   && em_slice_equal(entry->binding.node, em_node_name);
}

bool em_bindings_owes_hss(const em_entry_t *entry)
{
	return is_ours(entry)
		   && (entry->ended ? entry->progress.hss != EM_HSS_FINISHED
							: entry->progress.hss == EM_HSS_UNSURE);
}

static void queue_for_hss(em_entry_t *entry, bool urgent)
{
	if(em_bindings_owes_hss(entry)) {
		em_table_enqueue(&shared->table, EM_QUEUE_HSS, entry, urgent);
		em_worker_wake(&em_hss_worker);
	}
}

static void queue_for_database(em_entry_t *entry)
{
	if(em_database_worker.is_wanted) {
		em_table_enqueue(&shared->table, EM_QUEUE_DATABASE, entry, true);
		em_worker_wake(&em_database_worker);
	}
}

void em_bindings_doubt_hss(em_entry_t *entry, bool urgent)
{
	entry->progress.hss = EM_HSS_UNSURE;
	entry->progress.doubts++;
	queue_for_hss(entry, urgent);
}

/* An expired binding that is still unsaved stays too, or an older row with a
 * longer life would come back in its place. */
static void review(em_table_t *table, em_entry_t *entry, int64_t now)
{
	int64_t expiry = entry->binding.expires * 1000;

	if(expiry <= now)
		em_table_end(table, entry);
	queue_for_hss(entry, false);
	if(expiry > now)
		em_table_set_due(table, entry, expiry);
	else if(em_bindings_owes_hss(entry) || entry->progress.asking
			|| (em_table_is_queued(table, EM_QUEUE_DATABASE, entry)
					&& now < expiry + EM_GIVE_UP_SECONDS * 1000))
		em_table_set_due(table, entry, now + LINGER_MS);
	else
		em_table_remove(table, entry);
}

static void review_due_entries(unsigned ticks, void *unused)
{
	int64_t now = em_unix_ms();
	int left = 0;

	(void)ticks, (void)unused;
	while(left == 0) {
		em_table_t *table = em_bindings_lock();
		em_entry_t *entry;

		left = REVIEWS_PER_LOCK;
		for(; left && (entry = em_table_due(table, now)); left--)
			review(table, entry, now);
		em_bindings_unlock();
	}
}

bool em_bindings_init(void)
{
	shared = shm_mallocxz(sizeof(*shared));
	if(!shared || !lock_init(&shared->lock)) {
		SHM_MEM_ERROR;
		return false;
	}
	shared->table.allocator = &memory;
	return register_timer(review_due_entries, NULL, 1) >= 0;
}

static em_entry_t *put(const em_binding_t *binding)
{
	return em_table_put(&shared->table, binding, binding->expires * 1000);
}

static void keep_former_set(em_binding_t former)
{
	char name[EM_ENTRY_NAME_SIZE];
	em_identity_key_t key;
	em_entry_t *entry;

	if(!em_identity_key(&key, former.public_id))
		return;
	snprintf(name, sizeof(name), "%.*s\n%.*s", EM_FMT(former.private_id),
			(int)key.len, key.text);
	former.private_id = em_slice(name);
	former.expires = em_unix_s();
	entry = put(&former);
	if(entry) {
		em_table_end(&shared->table, entry);
		em_bindings_doubt_hss(entry, false);
	}
}

/* held may be NULL. */
static em_entry_t *replace(const em_entry_t *held, const em_binding_t *binding)
{
	if(held && is_ours(held) && held->progress.hss != EM_HSS_FINISHED
			&& !em_binding_has_identity(&held->binding, binding->public_id))
		keep_former_set(held->binding);
	return put(binding);
}

em_bind_result_t em_bindings_register(em_binding_t binding)
{
	em_entry_t *entry = em_table_get(em_bindings_lock(), binding.private_id);
	em_bind_result_t result = EM_BIND_STALE;

	if(!entry || entry->ended
			|| !em_binding_is_stale(&binding, &entry->binding)) {
		binding.node = em_node_name;
		em_binding_succeed(
				&binding, entry ? &entry->binding : NULL, em_unix_us());
		entry = replace(entry, &binding);
		result = entry ? EM_BOUND : EM_BIND_NO_MEMORY;
	}
	if(result == EM_BOUND) {
		entry->progress.awaited = em_hss_worker.is_wanted;
		em_bindings_doubt_hss(entry, true);
		queue_for_database(entry);
	}
	em_bindings_unlock();
	return result;
}

bool em_bindings_adopt(const em_binding_t *binding)
{
	em_entry_t *entry = em_table_get(em_bindings_lock(), binding->private_id);

	if(!entry || entry->binding.revision < binding->revision) {
		entry = replace(entry, binding);
		if(entry) {
			entry->progress.awaited = false;
			if(binding->expires <= em_unix_s())
				em_table_end(&shared->table, entry);
			em_bindings_doubt_hss(entry, false);
		}
	}
	em_bindings_unlock();
	return entry != NULL;
}

em_entry_t *em_bindings_amend(em_entry_t *entry, em_binding_t changed)
{
	em_entry_t *amended;

	/* The smallest step, so that it cannot overtake a new registration that
	 * another node has taken meanwhile. */
	changed.revision++;
	amended = put(&changed);
	if(!amended)
		return entry;
	queue_for_database(amended);
	return amended;
}

size_t em_bindings_find(
		em_binding_t *copies[EM_MAX_CALLBACK_CONTACTS], em_slice_t identity)
{
	em_entry_t *found[EM_MAX_CALLBACK_CONTACTS];
	int64_t now = em_unix_s();
	size_t count, copied = 0;
	em_identity_key_t key;

	if(!em_identity_key(&key, identity))
		return 0;
	count = em_table_find(
			em_bindings_lock(), &key, now, found, EM_COUNT(found));
	for(size_t i = 0; i < count; i++) {
		copies[copied] = em_binding_copy(&found[i]->binding, &em_heap);
		copied += copies[copied] != NULL;
	}
	em_bindings_unlock();
	return copied;
}
