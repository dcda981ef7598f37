#include "api/scscf_api.h"

#include "common/sip.h"
#include "scscf/answer.h"
#include "scscf/bindings.h"
#include "scscf/callback.h"
#include "scscf/counters.h"
#include "scscf/hss.h"
#include "scscf/normal.h"
#include "scscf/register.h"
#include "scscf/storage.h"
#include "scscf/workers.h"

/* The default fits the datagram of kamcmd and jsonrpcs. */
#define DEFAULT_LIMIT 20
#define MAX_LIMIT 1000

bool em_scscf_init(void)
{
	return em_scscf_settings_init() && em_normal_check_domain()
		   && em_bindings_init() && em_scscf_counters_init() && em_hss_init()
		   && em_storage_init() && em_answer_init();
}

bool em_scscf_child_init(int rank)
{
	return em_storage_child_init(rank) && em_hss_child_init(rank)
		   && em_answer_child_init(rank);
}

int ki_is_emergency_register(sip_msg_t *msg)
{
	return em_script_result(em_is_emergency_register(msg));
}

int w_is_emergency_register(sip_msg_t *msg, char *p1, char *p2)
{
	(void)p1, (void)p2;
	return ki_is_emergency_register(msg);
}

int ki_emergency_register(sip_msg_t *msg)
{
	em_storage_wait_for_load();
	return em_script_result(em_scscf_register(msg));
}

int w_emergency_register(sip_msg_t *msg, char *p1, char *p2)
{
	(void)p1, (void)p2;
	return ki_emergency_register(msg);
}

int ki_emergency_lookup(sip_msg_t *msg)
{
	em_storage_wait_for_load();
	return em_script_result(em_callback_lookup(msg));
}

int w_emergency_lookup(sip_msg_t *msg, char *p1, char *p2)
{
	(void)p1, (void)p2;
	return ki_emergency_lookup(msg);
}

int ki_emergency_fall_back(sip_msg_t *msg)
{
	return em_script_result(em_callback_fall_back(msg));
}

int w_emergency_fall_back(sip_msg_t *msg, char *p1, char *p2)
{
	(void)p1, (void)p2;
	return ki_emergency_fall_back(msg);
}

const char *em_rpc_bindings_doc[] = {"List emergency bindings: [public "
									 "identity, private identity or \"all\" "
									 "[limit]]",
		NULL};

/* Copied, so that the lock is not held while the reply is written. */
typedef struct listing {
	em_binding_t *bindings[MAX_LIMIT];
	size_t count;
	size_t total; /* with those past the limit */
} listing_t;

static size_t select_entries(const em_table_t *table, em_slice_t filter,
		em_entry_t **found, size_t limit)
{
	int64_t now = em_unix_s();
	em_identity_key_t key;
	size_t count = 0;

	if(em_slice_is(filter, "all")) {
		for(size_t i = 0; i < table->count && count < limit; i++)
			if(!table->timers[i].entry->ended)
				found[count++] = table->timers[i].entry;
		return table->count - table->ended_count;
	}
	if(em_identity_key(&key, filter))
		return em_table_find(table, &key, now, found, MAX_LIMIT);
	found[0] = em_table_get(table, filter);
	return found[0] && found[0]->binding.expires > now;
}

static bool fill_listing(listing_t *listing, em_slice_t filter, size_t limit)
{
	em_entry_t *found[MAX_LIMIT] = {0};
	bool complete = true;

	listing->total = select_entries(em_bindings_lock(), filter, found, limit);
	for(size_t i = 0; i < limit && found[i] && i < listing->total; i++) {
		em_binding_t *copy = em_binding_copy(&found[i]->binding, &em_heap);

		listing->bindings[listing->count] = copy;
		listing->count += copy != NULL;
		complete &= copy != NULL;
	}
	em_bindings_unlock();
	return complete;
}

static bool add_text(rpc_t *rpc, void *item, const char *name, em_slice_t text)
{
	str value = em_to_str(text);

	return rpc->struct_add(item, "S", name, &value) >= 0;
}

static bool add_binding(rpc_t *rpc, void *list, const em_binding_t *binding)
{
	int64_t left = binding->expires - em_unix_s() - 1;
	void *item;

	return rpc->array_add(list, "{", &item) >= 0
		   && add_text(rpc, item, "private_id", binding->private_id)
		   && add_text(rpc, item, "public_id", binding->public_id)
		   && add_text(rpc, item, "identities", binding->identities)
		   && add_text(
				   rpc, item, "barred_identities", binding->barred_identities)
		   && add_text(rpc, item, "contact", binding->contact)
		   && add_text(rpc, item, "path", binding->path)
		   && add_text(rpc, item, "call_id", binding->call_id)
		   && add_text(rpc, item, "node", binding->node)
		   && rpc->struct_add(item, "ud", "cseq", binding->cseq, "expires",
					  left > 0 ? (int)left : 0)
					  >= 0;
}

static bool send_listing(rpc_t *rpc, void *context, const listing_t *listing)
{
	void *reply, *list;

	if(rpc->add(context, "{", &reply) < 0
			|| rpc->struct_add(reply, "d[", "count", (int)listing->total,
					   "bindings", &list)
					   < 0)
		return false;
	for(size_t i = 0; i < listing->count; i++)
		if(!add_binding(rpc, list, listing->bindings[i]))
			return false;
	return true;
}

void em_rpc_bindings(rpc_t *rpc, void *context)
{
	str filter = str_init("all");
	listing_t listing = {0};
	int limit = DEFAULT_LIMIT;

	if(rpc->scan(context, "*.S", &filter) == 1)
		rpc->scan(context, "*.d", &limit);
	if(limit < 0 || limit > MAX_LIMIT)
		rpc->fault(context, 400, "The limit must be 0 to %d", MAX_LIMIT);
	else if(!fill_listing(&listing, em_from_str(filter), (size_t)limit)
			|| !send_listing(rpc, context, &listing))
		rpc->fault(context, 500, "The reply is too large: lower the limit");
	while(listing.count)
		em_free(&em_heap, listing.bindings[--listing.count]);
}
