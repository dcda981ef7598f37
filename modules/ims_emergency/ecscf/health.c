#include "ecscf/health.h"

#include <stdatomic.h>

#include "core/fmsg.h"
#include "core/locking.h"
#include "core/timer_proc.h"
#include "core/xavp.h"

#include "common/call_state.h"
#include "common/event.h"
#include "common/node.h"
#include "common/sip.h"
#include "ecscf/names.h"
#include "ecscf/settings.h"

/* Past this, a dead target only costs each call its timeout. */
#define MOST_ENTRIES 1024
#define TICK_MICROSECONDS 200000

typedef struct health_entry {
	struct health_entry *next;
	uintptr_t id; /* a probe's reply may outlive the entry */
	bool is_down;
	bool is_announced; /* the script has been told that it is down */
	ticks_t revive_at;
	ticks_t probe_at;
	em_dead_target_t target;
} entry_t;

/* Only the prober removes entries, so it can use one without the lock. */
typedef struct table {
	gen_lock_t lock;
	entry_t *entries;
	size_t entry_count;
	uintptr_t last_id;
	atomic_size_t down_count;
} table_t;

static table_t *table;

size_t em_health_down_count(void)
{
	return table ? atomic_load(&table->down_count) : 0;
}

static entry_t *find_down(const char *uri)
{
	entry_t *entry = table->entries;

	while(entry && (!entry->is_down || strcmp(entry->target.uri, uri) != 0))
		entry = entry->next;
	return entry;
}

bool em_health_is_down(const char *uri)
{
	bool is_down;

	if(!em_health_down_count())
		return false;
	lock_get(&table->lock);
	is_down = find_down(uri) != NULL;
	lock_release(&table->lock);
	return is_down;
}

static entry_t *add_entry(const char *psap, const char *uri, const char *hop)
{
	entry_t *entry = table->entry_count < MOST_ENTRIES
							 ? shm_mallocxz(sizeof(*entry))
							 : NULL;

	if(!entry)
		return NULL;
	em_slice_copy(entry->target.psap, EM_URI_SIZE, em_slice(psap));
	em_slice_copy(entry->target.uri, EM_URI_SIZE, em_slice(uri));
	em_slice_copy(entry->target.next_hop, EM_URI_SIZE, em_slice(hop));
	entry->target.since = time(NULL);
	entry->id = ++table->last_id;
	entry->is_down = true;
	/* At once: a few lost packets must not divert a working PSAP's calls for a
	 * whole interval. */
	entry->probe_at = get_ticks_raw();
	entry->next = table->entries;
	table->entries = entry;
	table->entry_count++;
	atomic_fetch_add(&table->down_count, 1);
	return entry;
}

void em_health_mark_down(
		const char *psap, const char *uri, const char *next_hop)
{
	entry_t *entry;

	if(!table || !em_ecscf.psap_hold_down)
		return;
	lock_get(&table->lock);
	entry = find_down(uri);
	if(!entry)
		entry = add_entry(psap, uri, next_hop);
	if(entry)
		entry->revive_at =
				get_ticks_raw() + S_TO_TICKS(em_ecscf.psap_hold_down);
	lock_release(&table->lock);
}

static void revive(entry_t *entry)
{
	if(entry && entry->is_down) {
		entry->is_down = false;
		atomic_fetch_sub(&table->down_count, 1);
	}
}

void em_health_mark_up(const char *uri)
{
	if(!em_health_down_count())
		return;
	lock_get(&table->lock);
	revive(find_down(uri));
	lock_release(&table->lock);
}

bool em_health_get(em_dead_target_t *target, size_t index)
{
	entry_t *entry;

	if(!table)
		return false;
	lock_get(&table->lock);
	entry = table->entries;
	while(entry && (!entry->is_down || index-- > 0))
		entry = entry->next;
	if(entry)
		*target = entry->target;
	lock_release(&table->lock);
	return entry != NULL;
}

static void on_probe_response(
		tm_cell_t *t, int type, struct tmcb_params *params)
{
	(void)t, (void)type;
	lock_get(&table->lock);
	for(entry_t *entry = table->entries; entry; entry = entry->next)
		if(entry->id == (uintptr_t)*params->param)
			revive(entry);
	lock_release(&table->lock);
}

static void probe(entry_t *entry)
{
	str method = str_init("OPTIONS"),
		from = str_init("sip:probe@ecscf.invalid");
	str uri = em_to_str(em_slice(entry->target.next_hop));
	uac_req_t request = {.method = &method,
			.cb_flags = TMCB_LOCAL_RESPONSE_IN,
			.cb = on_probe_response,
			.cbp = (void *)entry->id};
	em_addresses_t addresses = {""};
	em_name_state_t state = em_names_find(&addresses, em_from_str(uri));
	/* Only the first: a call may have no time to reach another. */
	str address = em_first_address(addresses.text);

	if(state == EM_NAME_PENDING || state == EM_NAME_FAILING)
		return;
	entry->probe_at =
			get_ticks_raw() + S_TO_TICKS(em_ecscf.psap_probe_interval);
	em_tm.t_request(&request, &uri, &uri, &from, address.len ? &address : NULL);
}

static void announce(const em_dead_target_t *target, bool is_down)
{
	sr_xavp_t *variables = NULL, **outer = xavp_set_list(&variables);

	LM_WARN("target %s is %s\n", target->uri, is_down ? "down" : "up again");
	em_variable_set(EM_KEY_PSAP, em_slice(target->psap));
	em_variable_set(EM_KEY_PSAP_URI, em_slice(target->uri));
	em_event_run(is_down ? "emergency:target-down" : "emergency:target-up",
			faked_msg_next());
	xavp_destroy_list(&variables);
	xavp_set_list(outer);
}

static void remove_entry(entry_t *entry)
{
	entry_t **link;

	lock_get(&table->lock);
	for(link = &table->entries; *link != entry;)
		link = &(*link)->next;
	*link = entry->next;
	table->entry_count--;
	lock_release(&table->lock);
	shm_free(entry);
}

static void attend(entry_t *entry)
{
	bool is_down;

	lock_get(&table->lock);
	if(TICKS_GE(get_ticks_raw(), entry->revive_at))
		revive(entry);
	is_down = entry->is_down;
	lock_release(&table->lock);

	if(!entry->is_announced)
		announce(&entry->target, true);
	entry->is_announced = true;
	if(!is_down) {
		announce(&entry->target, false);
		remove_entry(entry);
	} else if(em_ecscf.psap_probe_interval
			  && TICKS_GE(get_ticks_raw(), entry->probe_at)) {
		probe(entry);
	}
}

static void tick(unsigned int ticks, void *unused)
{
	entry_t *entries[MOST_ENTRIES];
	size_t count = 0;

	(void)ticks, (void)unused;
	lock_get(&table->lock);
	for(entry_t *entry = table->entries; entry; entry = entry->next)
		entries[count++] = entry;
	lock_release(&table->lock);
	/* Oldest first, so that a target's events come in order. */
	while(count)
		attend(entries[--count]);
}

bool em_health_init(void)
{
	table = shm_mallocxz(sizeof(*table));
	return table && lock_init(&table->lock) && faked_msg_init() == 0
		   && register_basic_timers(1) == 0;
}

/* A process of its own, because it runs the host's event routes. */
bool em_health_start(void)
{
	return fork_basic_utimer(PROC_TIMER, "ims_emergency prober", 1, tick, NULL,
				   TICK_MICROSECONDS)
		   >= 0;
}
