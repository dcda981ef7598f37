#include "engine/registration/index.h"

#define FIRST_CAPACITY 64

/* FNV-1a, with its well-mixed upper half folded into the bits that choose the
 * slot. */
uint64_t em_index_hash(em_slice_t key)
{
	uint64_t hash = 0xcbf29ce484222325U;

	for(size_t i = 0; i < key.len; i++)
		hash = (hash ^ (unsigned char)key.s[i]) * 0x100000001b3U;
	hash *= 0x9e3779b97f4a7c15U;
	return hash ^ (hash >> 32);
}

static em_index_slot_t *slot_at(const em_index_t *index, uint64_t position)
{
	return &index->slots[position & (index->capacity - 1)];
}

bool em_index_reserve(
		em_index_t *index, size_t more, const em_allocator_t *allocator)
{
	em_index_t grown = {.capacity = index->capacity ?: FIRST_CAPACITY};

	while((index->count + more) * 3 > grown.capacity * 2)
		grown.capacity *= 2;
	if(grown.capacity == index->capacity)
		return true;
	grown.slots = em_alloc(allocator, grown.capacity * sizeof(*grown.slots));
	if(!grown.slots)
		return false;
	memset(grown.slots, 0, grown.capacity * sizeof(*grown.slots));
	for(size_t i = 0; i < index->capacity; i++)
		if(index->slots[i].item)
			em_index_add(&grown, index->slots[i].hash, index->slots[i].item);
	em_free(allocator, index->slots);
	*index = grown;
	return true;
}

void em_index_add(em_index_t *index, uint64_t hash, void *item)
{
	uint64_t position = hash;

	while(slot_at(index, position)->item)
		position++;
	*slot_at(index, position) = (em_index_slot_t){hash, item};
	index->count++;
}

void em_index_remove(em_index_t *index, uint64_t hash, const void *item)
{
	uint64_t gap = hash, mask = index->capacity - 1;

	while(slot_at(index, gap)->item != item
			|| slot_at(index, gap)->hash != hash)
		gap++;
	/* A search stops at an empty slot, so what had to pass this one moves up.
	 */
	for(uint64_t next = gap + 1; slot_at(index, next)->item; next++) {
		if(((next - slot_at(index, next)->hash) & mask) >= next - gap) {
			*slot_at(index, gap) = *slot_at(index, next);
			gap = next;
		}
	}
	slot_at(index, gap)->item = NULL;
	index->count--;
}

void *em_index_next(const em_index_t *index, uint64_t hash, size_t *step)
{
	while(index->capacity) {
		const em_index_slot_t *slot = slot_at(index, hash + (*step)++);

		if(!slot->item || slot->hash == hash)
			return slot->item;
	}
	return NULL;
}
