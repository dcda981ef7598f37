#include "engine/registration/table.h"

#define FIRST_CAPACITY 64

/* Timers */

static void place_timer(em_table_t *table, size_t at, em_timer_t timer)
{
	table->timers[at] = timer;
	timer.entry->timer = at;
}

/* Puts a timer into the hole at a position, or wherever the order wants it. */
static void settle_timer(em_table_t *table, size_t at, em_timer_t timer)
{
	const em_timer_t *timers = table->timers;

	for(; at && timers[(at - 1) / 2].due > timer.due; at = (at - 1) / 2)
		place_timer(table, at, timers[(at - 1) / 2]);
	for(size_t child; (child = 2 * at + 1) < table->count; at = child) {
		if(child + 1 < table->count
				&& timers[child + 1].due < timers[child].due)
			child++;
		if(timers[child].due >= timer.due)
			break;
		place_timer(table, at, timers[child]);
	}
	place_timer(table, at, timer);
}

static bool reserve_timer(em_table_t *table)
{
	size_t capacity = table->capacity ? table->capacity * 2 : FIRST_CAPACITY;
	em_timer_t *timers;

	if(table->count < table->capacity)
		return true;
	timers = em_resize(
			table->allocator, table->timers, capacity * sizeof(*timers));
	if(!timers)
		return false;
	table->timers = timers;
	table->capacity = capacity;
	return true;
}

void em_table_set_due(em_table_t *table, em_entry_t *entry, int64_t due)
{
	settle_timer(table, entry->timer, (em_timer_t){due, entry});
}

em_entry_t *em_table_due(const em_table_t *table, int64_t now)
{
	return table->count && table->timers[0].due <= now ? table->timers[0].entry
													   : NULL;
}

/* Queues */

/* Makes two entries neighbours. NULL stands for the end of the queue. */
static void join(em_table_t *table, em_queue_t queue, em_entry_t *previous,
		em_entry_t *next)
{
	*(previous ? &previous->links[queue].next : &table->queues[queue].first) =
			next;
	*(next ? &next->links[queue].previous : &table->queues[queue].last) =
			previous;
}

static void insert_between(em_table_t *table, em_queue_t queue,
		em_entry_t *previous, em_entry_t *entry, em_entry_t *next)
{
	join(table, queue, previous, entry);
	join(table, queue, entry, next);
	table->queues[queue].count++;
}

bool em_table_is_queued(
		const em_table_t *table, em_queue_t queue, const em_entry_t *entry)
{
	return entry->links[queue].previous || table->queues[queue].first == entry;
}

void em_table_dequeue(em_table_t *table, em_queue_t queue, em_entry_t *entry)
{
	if(!em_table_is_queued(table, queue, entry))
		return;
	join(table, queue, entry->links[queue].previous, entry->links[queue].next);
	entry->links[queue].previous = entry->links[queue].next = NULL;
	table->queues[queue].count--;
}

void em_table_enqueue(
		em_table_t *table, em_queue_t queue, em_entry_t *entry, bool urgent)
{
	if(urgent) {
		em_table_dequeue(table, queue, entry);
		insert_between(table, queue, NULL, entry, table->queues[queue].first);
	} else if(!em_table_is_queued(table, queue, entry)) {
		insert_between(table, queue, table->queues[queue].last, entry, NULL);
	}
}

/* Entries */

static em_slice_t keys_of(const em_entry_t *entry)
{
	return (em_slice_t){entry->text, entry->keys_len};
}

static bool has_key(const em_entry_t *entry, const em_identity_key_t *key)
{
	for(em_slice_t keys = keys_of(entry); keys.len;)
		if(em_slice_equal(em_slice_cut(&keys, '\0'),
				   (em_slice_t){key->text, key->len}))
			return true;
	return false;
}

/* Returns how many different keys there are. */
static size_t write_keys(em_entry_t *entry, em_binding_t rest)
{
	em_identity_key_t key;
	em_slice_t identity;
	size_t count = 0;

	while(em_binding_next_identity(&identity, &rest)) {
		if(!em_identity_key(&key, identity) || has_key(entry, &key))
			continue;
		em_slice_copy(entry->text + entry->keys_len, key.len + 1,
				(em_slice_t){key.text, key.len});
		entry->keys_len += key.len + 1;
		count++;
	}
	return count;
}

static em_entry_t *new_entry(const em_allocator_t *allocator,
		em_binding_t binding, size_t *key_count)
{
	/* A key and its NUL are shorter than the URI. */
	size_t keys_size = binding.public_id.len + binding.identities.len
					   + binding.barred_identities.len;
	em_entry_t *entry = em_alloc(allocator,
			sizeof(*entry) + keys_size + em_binding_text_size(binding));

	if(!entry)
		return NULL;
	*entry = (em_entry_t){.binding = binding};
	*key_count = write_keys(entry, binding);
	em_binding_move_text(&entry->binding, entry->text + entry->keys_len);
	return entry;
}

static void take_over(em_table_t *table, em_entry_t *entry, em_entry_t *former)
{
	entry->progress = former->progress;
	for(em_queue_t queue = 0; queue < EM_QUEUE_COUNT; queue++)
		if(em_table_is_queued(table, queue, former))
			insert_between(
					table, queue, former, entry, former->links[queue].next);
	em_table_remove(table, former);
}

em_entry_t *em_table_put(
		em_table_t *table, const em_binding_t *binding, int64_t due)
{
	em_entry_t *former = em_table_get(table, binding->private_id);
	size_t key_count = 0;
	em_entry_t *entry = new_entry(table->allocator, *binding, &key_count);

	if(!entry || !reserve_timer(table)
			|| !em_index_reserve(&table->by_private_id, 1, table->allocator)
			|| !em_index_reserve(
					&table->by_identity, key_count, table->allocator)) {
		em_free(table->allocator, entry);
		return NULL;
	}
	if(former)
		take_over(table, entry, former);
	em_index_add(&table->by_private_id,
			em_index_hash(entry->binding.private_id), entry);
	for(em_slice_t keys = keys_of(entry); keys.len;)
		em_index_add(&table->by_identity,
				em_index_hash(em_slice_cut(&keys, '\0')), entry);
	settle_timer(table, table->count++, (em_timer_t){due, entry});
	return entry;
}

void em_table_remove(em_table_t *table, em_entry_t *entry)
{
	em_index_remove(&table->by_private_id,
			em_index_hash(entry->binding.private_id), entry);
	for(em_slice_t keys = keys_of(entry); keys.len;)
		em_index_remove(&table->by_identity,
				em_index_hash(em_slice_cut(&keys, '\0')), entry);
	for(em_queue_t queue = 0; queue < EM_QUEUE_COUNT; queue++)
		em_table_dequeue(table, queue, entry);
	if(entry->timer != --table->count)
		settle_timer(table, entry->timer, table->timers[table->count]);
	table->ended_count -= entry->ended;
	em_free(table->allocator, entry);
}

void em_table_end(em_table_t *table, em_entry_t *entry)
{
	table->ended_count += !entry->ended;
	entry->ended = true;
}

void em_table_free(em_table_t *table)
{
	for(size_t i = 0; i < table->count; i++)
		em_free(table->allocator, table->timers[i].entry);
	em_free(table->allocator, table->timers);
	em_free(table->allocator, table->by_private_id.slots);
	em_free(table->allocator, table->by_identity.slots);
	*table = (em_table_t){.allocator = table->allocator};
}

em_entry_t *em_table_get(const em_table_t *table, em_slice_t private_id)
{
	uint64_t hash = em_index_hash(private_id);
	em_entry_t *entry;
	size_t step = 0;

	do
		entry = em_index_next(&table->by_private_id, hash, &step);
	while(entry && !em_slice_equal(entry->binding.private_id, private_id));
	return entry;
}

/* In a large table the entry is not in the cache, and its finder reads all of
 * it. Asking for a usual entry's lines together makes that one wait, not
 * several. */
static void prefetch(const em_entry_t *entry)
{
	for(uintptr_t offset = 0; offset < 1024; offset += 64)
		__builtin_prefetch((const void *)((uintptr_t)entry + offset));
}

size_t em_table_find(const em_table_t *table, const em_identity_key_t *key,
		int64_t unix_time, em_entry_t **found, size_t room)
{
	uint64_t hash = em_index_hash((em_slice_t){key->text, key->len});
	size_t count = 0, step = 0;
	em_entry_t *entry;

	while((entry = em_index_next(&table->by_identity, hash, &step))) {
		prefetch(entry);
		if(entry->binding.expires <= unix_time || !has_key(entry, key))
			continue;
		for(size_t i = 0; i < count; i++) {
			em_entry_t *other = found[i];

			if(other->binding.revision < entry->binding.revision) {
				found[i] = entry;
				entry = other;
			}
		}
		if(count < room)
			found[count++] = entry;
	}
	return count;
}
