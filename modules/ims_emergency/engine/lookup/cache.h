/* LoST mappings by the exact text of the request that they answered. Start from
 * {.allocator = &em_heap}. */
#ifndef EM_CACHE_H
#define EM_CACHE_H

#include "engine/lookup/lost.h"

#define EM_CACHE_SLOTS 1024

typedef struct em_cache {
	const em_allocator_t *allocator;
	struct em_cache_entry *slots[EM_CACHE_SLOTS];
} em_cache_t;

/* The mapping, if it has not expired. It lasts until the cache changes. */
const em_mapping_t *em_cache_find(
		const em_cache_t *cache, em_slice_t request, time_t now);

/* May displace another mapping. Without memory it keeps nothing. */
void em_cache_keep(em_cache_t *cache, em_slice_t request,
		const em_mapping_t *mapping, time_t now);

/* Frees what has expired, since a request holds a caller's location. */
void em_cache_sweep(em_cache_t *cache, time_t now);

#endif
