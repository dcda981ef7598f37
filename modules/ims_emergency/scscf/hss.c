#include "scscf/hss.h"

#include "common/node.h"
#include "engine/registration/profile.h"
#include "scscf/bindings.h"
#include "scscf/counters.h"
#include "scscf/cx.h"
#include "scscf/normal.h"
#include "scscf/workers.h"

/* SARs that no REGISTER waits for take few of the places, and pause while it
 * is silent, so that a restart or an outage does not flood the HSS. */
#define BACKGROUND_UNDER_WAY 16
#define RETRY_MS 1000
#define MAX_RETRY_DOUBLINGS 5
/* A normal registration may have crossed a release on the way. */
#define AFTER_RELEASE_MS 2000
/* In case ims_usrloc_scscf does not report the end of a normal binding. */
#define WHILE_NORMAL_MS 300000

static int64_t *paused_until; /* under the bindings' lock */

static void settle(em_entry_t *entry, int state, int64_t review_ms)
{
	entry->progress.hss = state;
	entry->progress.failures = 0;
	em_bindings_review_in(entry, review_ms);
}

static em_entry_t *apply_profile(em_entry_t *entry, const em_profile_t *profile)
{
	em_binding_t changed = entry->binding;

	changed.identities = em_buffer_text(&profile->identities);
	changed.barred_identities = em_buffer_text(&profile->barred_identities);
	if(entry->ended
			|| (em_slice_equal(changed.identities, entry->binding.identities)
					&& em_slice_equal(changed.barred_identities,
							entry->binding.barred_identities)))
		return entry;
	return em_bindings_amend(entry, changed);
}

/* An HSS may keep one name for all who share a public identity. */
static void doubt_identity(
		em_table_t *table, em_slice_t identity, int64_t expiring_after)
{
	em_entry_t *found[EM_MAX_CALLBACK_CONTACTS];
	em_identity_key_t key;
	size_t count;

	if(!em_identity_key(&key, identity))
		return;
	count = em_table_find(table, &key, expiring_after, found, EM_COUNT(found));
	for(size_t i = 0; i < count; i++)
		if(!found[i]->ended || found[i]->progress.hss == EM_HSS_ASSIGNED)
			em_bindings_doubt_hss(found[i], false);
}

/* The entry that took the place of a former set. NULL for any other entry. */
static em_entry_t *successor_of(em_table_t *table, const em_entry_t *entry)
{
	em_entry_t *found =
			em_table_get(table, em_bindings_user(entry->binding.private_id));

	return found == entry ? NULL : found;
}

static void settle_release(em_table_t *table, em_entry_t *entry)
{
	em_entry_t *successor = successor_of(table, entry);

	settle(entry, EM_HSS_RELEASED, AFTER_RELEASE_MS);
	doubt_identity(table, entry->binding.public_id, em_unix_s());
	/* It may also keep one for all sets of a private identity. */
	if(successor && !successor->ended)
		em_bindings_doubt_hss(successor, false);
}

static void apply_outcome(em_table_t *table, em_entry_t *entry,
		const em_sar_t *sar, const em_saa_t *saa)
{
	bool overdue = em_unix_s() > entry->binding.expires + EM_GIVE_UP_SECONDS;

	entry->progress.awaited = false;
	if(saa->outcome == EM_SAA_TRY_AGAIN && !overdue) {
		em_bindings_review_in(entry, RETRY_MS << entry->progress.failures);
		entry->progress.failures +=
				entry->progress.failures < MAX_RETRY_DOUBLINGS;
	} else if(saa->outcome != EM_SAA_SUCCESS && entry->ended) {
		settle(entry, EM_HSS_FINISHED, 0);
	} else if(sar->assigns) {
		settle(entry, EM_HSS_ASSIGNED, AFTER_RELEASE_MS);
	} else {
		settle_release(table, entry);
	}
}

static void report_failure(const em_sar_t *sar, const em_saa_t *saa)
{
	const char *user =
			em_loggable_personal(em_bindings_user(em_slice(sar->entry)));

	counter_inc(em_scscf_counters.hss_failures);
	if(saa->code)
		LM_WARN("the HSS answered the SAR for %s with %u\n", user, saa->code);
	else
		LM_WARN("the HSS did not answer the SAR for %s\n", user);
}

static bool read_profile(em_profile_t *profile, em_slice_t xml)
{
	em_error_t error;

	if(!em_profile_read(profile, xml, &error)) {
		counter_inc(em_scscf_counters.hss_failures);
		LM_WARN("cannot read the HSS's user profile: %s\n", error.text);
		return false;
	}
	if(profile->left_out)
		LM_WARN("left out %zu identities of a user profile: not URIs, or past "
				"%d bytes\n",
				profile->left_out, EM_MAX_FIELD_BYTES);
	return true;
}

static void on_answer(const em_sar_t *sar, const em_saa_t *saa)
{
	em_profile_t profile = {.identities.allocator = &em_heap,
			.barred_identities.allocator = &em_heap};
	bool has_profile = saa->outcome == EM_SAA_SUCCESS && sar->assigns
					   && read_profile(&profile, saa->profile);
	em_table_t *table = em_bindings_lock();
	em_entry_t *entry = em_table_get(table, em_slice(sar->entry));

	if(!saa->code)
		*paused_until = em_steady_ms() + RETRY_MS;
	if(entry) {
		entry->progress.asking = false;
		if(entry->progress.doubts != sar->doubts)
			em_bindings_doubt_hss(entry, entry->progress.awaited);
		else
			apply_outcome(table,
					has_profile ? apply_profile(entry, &profile) : entry, sar,
					saa);
	}
	em_bindings_unlock();
	em_worker_wake(&em_reply_worker);
	em_worker_wake(&em_hss_worker);
	if(saa->outcome != EM_SAA_SUCCESS)
		report_failure(sar, saa);
	em_buffer_free(&profile.identities);
	em_buffer_free(&profile.barred_identities);
}

/* The end of a normal registration makes the HSS forget this node. The user was
 * served here, so this node also takes over a binding that another one made. */
static void on_overheard(em_slice_t private_id)
{
	em_entry_t *entry = em_table_get(em_bindings_lock(), private_id);

	if(entry && !entry->ended) {
		em_binding_t own = entry->binding;

		own.node = em_node_name;
		if(!em_slice_equal(entry->binding.node, em_node_name))
			entry = em_bindings_amend(entry, own);
		entry->progress.awaited = true;
		em_bindings_doubt_hss(entry, true);
	}
	em_bindings_unlock();
}

/* An emergency binding ends only by expiry. The SAR waits a little, since the
 * HSS may drop the name only when it has the host's answer. */
static void on_terminated(em_slice_t private_id)
{
	em_entry_t *entry = em_table_get(em_bindings_lock(), private_id);

	if(entry && !entry->ended) {
		entry->progress.doubts++;
		settle(entry, EM_HSS_UNSURE, RETRY_MS);
	}
	em_bindings_unlock();
}

/* It comes later than the SAA, but also when that was lost or named no user,
 * and when the normal binding merely expired. */
static void on_normal_end(em_slice_t identity)
{
	doubt_identity(em_bindings_lock(), identity, 0);
	em_bindings_unlock();
}

/* A former set may prove to be its successor's own, so it waits until the HSS
 * has sent that. */
static bool defer_to_successor(em_table_t *table, em_entry_t *entry)
{
	const em_entry_t *successor = successor_of(table, entry);

	if(!successor)
		return false;
	if(em_binding_has_identity(&successor->binding, entry->binding.public_id))
		settle(entry, EM_HSS_FINISHED, 0);
	else if(!successor->ended && em_bindings_owes_hss(successor))
		em_bindings_review_in(entry, RETRY_MS);
	else
		return false;
	return true;
}

/* The next entry that needs a SAR and may have one now. One SAR for a user at a
 * time, so that the HSS cannot see them out of order. */
static em_entry_t *next_entry(em_table_t *table)
{
	size_t under_way = em_cx_under_way();
	em_entry_t *entry;

	while((entry = table->queues[EM_QUEUE_HSS].first)) {
		if(entry->progress.awaited ? under_way >= EM_CX_MAX_UNDER_WAY
								   : under_way >= BACKGROUND_UNDER_WAY
											 || em_steady_ms() < *paused_until)
			return NULL;
		em_table_dequeue(table, EM_QUEUE_HSS, entry);
		if(!entry->progress.asking && em_bindings_owes_hss(entry)
				&& !defer_to_successor(table, entry))
			return entry;
	}
	return NULL;
}

/* Decides for a binding that has ended. False if the HSS is right as it is. */
static bool needs_last_sar(em_sar_t *sar, const em_binding_t *binding)
{
	bool normal = em_normal_binding(binding, NULL) == EM_NORMAL_LIVES, needed;
	em_entry_t *entry = em_table_get(em_bindings_lock(), binding->private_id);

	sar->assigns = normal;
	needed = entry->progress.doubts == sar->doubts
			 && normal == (entry->progress.hss == EM_HSS_RELEASED);
	entry->progress.asking = needed;
	if(entry->progress.doubts != sar->doubts)
		em_bindings_doubt_hss(entry, entry->progress.awaited);
	else if(!needed && normal)
		settle(entry, EM_HSS_ASSIGNED, WHILE_NORMAL_MS);
	else if(!needed)
		settle(entry, EM_HSS_FINISHED, 0);
	em_bindings_unlock();
	return needed;
}

static int send_next(void)
{
	em_table_t *table = em_bindings_lock();
	em_entry_t *entry = next_entry(table);
	bool is_idle = !table->queues[EM_QUEUE_HSS].count, ended = false;
	em_sar_t sar = {.assigns = true};
	em_binding_t *binding = NULL;

	if(entry && (binding = em_binding_copy(&entry->binding, &em_heap))) {
		em_slice_copy(sar.entry, sizeof(sar.entry), binding->private_id);
		sar.doubts = entry->progress.doubts;
		ended = entry->ended;
		entry->progress.asking = true; /* which also keeps it in the table */
	} else if(entry) {
		em_bindings_review_in(entry, RETRY_MS);
	}
	em_bindings_unlock();
	if(!binding)
		return is_idle ? EM_UNTIL_WOKEN : RETRY_MS / 4;
	if(!ended || needs_last_sar(&sar, binding))
		em_cx_send(&sar, binding->public_id);
	em_free(&em_heap, binding);
	return 0;
}

bool em_hss_init(void)
{
	em_node_name = em_cx_server_name();
	if(!em_node_name.len)
		return true;
	paused_until = shm_mallocxz(sizeof(*paused_until));
	return paused_until && em_worker_reserve(&em_hss_worker);
}

bool em_hss_child_init(int rank)
{
	static const em_cx_handler_t handler = {
			on_answer, on_overheard, on_terminated};

	if(rank != PROC_INIT)
		return em_worker_start(&em_hss_worker, rank, send_next);
	if(!em_hss_worker.is_wanted)
		return em_normal_init(NULL);
	return em_normal_init(on_normal_end) && em_cx_init(&handler);
}
