/* Finds items by a hash of their key; several may share one. It probes a flat
 * array that holds the hashes, so a search touches no item but those it finds,
 * and costs about the same however many there are. */
#ifndef EM_REGISTRATION_INDEX_H
#define EM_REGISTRATION_INDEX_H

#include "engine/allocator.h"
#include "engine/slice.h"

typedef struct em_index_slot {
	uint64_t hash;
	void *item;
} em_index_slot_t;

/* Start from zeros. */
typedef struct em_index {
	em_index_slot_t *slots;
	size_t capacity; /* 0 or a power of two */
	size_t count;
} em_index_t;

uint64_t em_index_hash(em_slice_t key);

/* Makes room for that many more em_index_add(). */
bool em_index_reserve(
		em_index_t *index, size_t more, const em_allocator_t *allocator);
void em_index_add(em_index_t *index, uint64_t hash, void *item);
void em_index_remove(em_index_t *index, uint64_t hash, const void *item);

/* The next item with the hash, or NULL. *step starts at 0. */
void *em_index_next(const em_index_t *index, uint64_t hash, size_t *step);

#endif
