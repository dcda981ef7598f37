#include "ecscf/names.h"

#include <stdatomic.h>

#include "core/hashes.h"
#include "core/locking.h"
#include "modules/tm/ut.h"

#include "common/node.h"
#include "common/sip.h"

#define BUCKETS 1024
/* Past this, a name is left to tm. */
#define MOST_NAMES 16384

/* In seconds. Kamailio's DNS cache answers until a record's own time is up. */
#define REFRESH_AFTER 30
#define RETRY_AFTER 5
#define FORGET_UNUSED_AFTER 3600
#define FORGET_ADDRESSES_AFTER 86400

typedef struct name_entry {
	struct name_entry *next;
	em_name_t name;
	em_addresses_t addresses;
	em_suspension_t *waiters;
	unsigned held_for; /* a generation of data, plus one */
	ticks_t due_at, used_at, resolved_at;
	bool is_wanted, is_claimed, is_failing;
} entry_t;

typedef struct table {
	gen_lock_t lock;
	size_t count;
	atomic_size_t failing;
	entry_t *buckets[BUCKETS];
} table_t;

static table_t *table;
static void (*wake)(void);

bool em_names_init(void (*wake_resolver)(void))
{
	wake = wake_resolver;
	table = shm_mallocxz(sizeof(*table));
	return table && lock_init(&table->lock);
}

size_t em_names_failing(void)
{
	return table ? atomic_load(&table->failing) : 0;
}

static bool has_passed(ticks_t moment, unsigned seconds)
{
	return TICKS_GE(get_ticks_raw(), moment + S_TO_TICKS(seconds));
}

/* As tm reads a next hop. False unless it has a host name. */
static bool read_name(em_name_t *name, em_slice_t uri)
{
	str text = em_to_str(uri), host;
	short compression;

	name->protocol = PROTO_NONE;
	return em_slice_starts(uri, "sip")
		   && get_uri_send_info(
					  &text, &host, &name->port, &name->protocol, &compression)
					  == 0
		   && !str2ip(&host) && !str2ip6(&host)
		   && em_slice_copy(name->host, sizeof(name->host), em_from_str(host));
}

static entry_t **link_to(const em_name_t *name)
{
	unsigned hash = get_hash1_raw(name->host, (int)strlen(name->host));
	entry_t **link = &table->buckets[hash % BUCKETS];

	while(*link
			&& ((*link)->name.port != name->port
					|| (*link)->name.protocol != name->protocol
					|| strcmp((*link)->name.host, name->host) != 0))
		link = &(*link)->next;
	return link;
}

/* Adds the name if it is new. Takes the lock if, and only if, it succeeds. */
static entry_t *enter_and_lock(em_slice_t uri)
{
	entry_t **link;
	em_name_t name;

	if(!table || !read_name(&name, uri))
		return NULL;
	lock_get(&table->lock);
	link = link_to(&name);
	if(*link)
		return *link;
	*link = table->count < MOST_NAMES ? shm_malloc(sizeof(**link)) : NULL;
	if(!*link) {
		lock_release(&table->lock);
		return NULL;
	}
	**link = (entry_t){.name = name,
			.due_at = get_ticks_raw(),
			.used_at = get_ticks_raw()};
	table->count++;
	return *link;
}

static em_name_state_t state_of(const entry_t *entry)
{
	if(entry->addresses.text[0])
		return EM_NAME_KNOWN;
	return entry->is_failing ? EM_NAME_FAILING : EM_NAME_PENDING;
}

em_name_state_t em_names_find(em_addresses_t *addresses, em_slice_t uri)
{
	entry_t *entry = enter_and_lock(uri);
	em_name_state_t state;

	if(!entry)
		return EM_NAME_FOR_TM;
	entry->used_at = get_ticks_raw();
	*addresses = entry->addresses;
	state = state_of(entry);
	if(state == EM_NAME_PENDING && !entry->is_wanted) {
		entry->is_wanted = true;
		wake();
	}
	lock_release(&table->lock);
	return state;
}

bool em_names_add_waiter(em_slice_t uri, em_suspension_t *suspension)
{
	entry_t *entry = enter_and_lock(uri);
	bool is_pending;

	if(!entry)
		return false;
	is_pending = state_of(entry) == EM_NAME_PENDING;
	if(is_pending) {
		suspension->next = entry->waiters;
		entry->waiters = suspension;
	}
	lock_release(&table->lock);
	return is_pending;
}

void em_names_hold(em_slice_t uri, unsigned generation)
{
	entry_t *entry = enter_and_lock(uri);

	if(!entry)
		return;
	entry->held_for = generation + 1;
	entry->due_at = get_ticks_raw();
	lock_release(&table->lock);
}

static bool claim(em_name_t *name, entry_t *entry)
{
	if(entry->is_claimed)
		return false;
	entry->is_claimed = true;
	*name = entry->name;
	return true;
}

bool em_names_claim_wanted(em_name_t *name)
{
	bool claimed = false;

	lock_get(&table->lock);
	for(size_t i = 0; i < BUCKETS && !claimed; i++)
		for(entry_t *at = table->buckets[i]; at && !claimed; at = at->next)
			claimed = at->is_wanted && claim(name, at);
	lock_release(&table->lock);
	return claimed;
}

static void set_failing(entry_t *entry, bool is_failing)
{
	if(is_failing && !entry->is_failing)
		atomic_fetch_add(&table->failing, 1);
	else if(!is_failing && entry->is_failing)
		atomic_fetch_sub(&table->failing, 1);
	entry->is_failing = is_failing;
}

/* A name that a reload took away goes at once, and its alarm with it. */
static bool is_needless(const entry_t *entry, unsigned generation)
{
	if(entry->is_claimed || entry->waiters)
		return false;
	return entry->held_for ? entry->held_for != generation + 1
						   : has_passed(entry->used_at, FORGET_UNUSED_AFTER);
}

static bool claim_in_bucket(
		em_name_t *name, entry_t **link, unsigned generation, ticks_t due_by)
{
	for(entry_t *entry; (entry = *link);) {
		if(is_needless(entry, generation)) {
			*link = entry->next;
			table->count--;
			set_failing(entry, false);
			shm_free(entry);
		} else if(TICKS_LE(entry->due_at, due_by) && claim(name, entry)) {
			return true;
		} else {
			link = &entry->next;
		}
	}
	return false;
}

bool em_names_claim_due(em_name_t *name, unsigned generation)
{
	static size_t bucket = BUCKETS;
	static ticks_t round_start;

	if(bucket == BUCKETS) {
		bucket = 0;
		round_start = get_ticks_raw();
	}
	for(; bucket < BUCKETS; bucket++) {
		bool claimed;

		lock_get(&table->lock);
		claimed = claim_in_bucket(
				name, &table->buckets[bucket], generation, round_start);
		lock_release(&table->lock);
		if(claimed)
			return true;
	}
	return false;
}

static void note_result(entry_t *entry, const em_addresses_t *addresses)
{
	bool resolved = addresses->text[0];

	if(resolved) {
		entry->addresses = *addresses;
		entry->resolved_at = get_ticks_raw();
	} else if(has_passed(entry->resolved_at, FORGET_ADDRESSES_AFTER)) {
		entry->addresses.text[0] = '\0';
	}
	entry->due_at = get_ticks_raw()
					+ S_TO_TICKS(resolved ? REFRESH_AFTER : RETRY_AFTER);
	entry->is_claimed = entry->is_wanted = false;
	set_failing(entry, !resolved);
}

em_suspension_t *em_names_store(
		const em_name_t *name, const em_addresses_t *addresses)
{
	bool resolved = addresses->text[0], is_news, is_known;
	em_suspension_t *waiters;
	entry_t *entry;

	lock_get(&table->lock);
	entry = *link_to(name); /* a claimed one is never forgotten */
	is_news = entry->is_failing == resolved;
	note_result(entry, addresses);
	is_known = state_of(entry) == EM_NAME_KNOWN;
	waiters = entry->waiters;
	entry->waiters = NULL;
	lock_release(&table->lock);
	if(is_news && resolved)
		LM_WARN("%s resolves again\n", em_loggable(em_slice(name->host)));
	else if(is_news)
		LM_WARN("%s does not resolve%s\n", em_loggable(em_slice(name->host)),
				is_known ? "; calls go to its last address" : "");
	return waiters;
}
