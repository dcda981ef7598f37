#include "engine/lookup/cache.h"

typedef struct em_cache_entry {
	em_mapping_t mapping;
	time_t kept_at;
	size_t request_len;
	char request[];
} entry_t;

/* FNV-1a */
static size_t slot_of(em_slice_t request)
{
	uint32_t hash = 2166136261U;

	for(size_t i = 0; i < request.len; i++)
		hash = (hash ^ (unsigned char)request.s[i]) * 16777619U;
	return (hash ^ hash >> 16) % EM_CACHE_SLOTS;
}

/* A clock that was set back must not prolong a mapping. */
static bool is_fresh(const entry_t *entry, time_t now)
{
	return entry && entry->kept_at <= now && now < entry->mapping.expires;
}

const em_mapping_t *em_cache_find(
		const em_cache_t *cache, em_slice_t request, time_t now)
{
	const entry_t *entry = cache->slots[slot_of(request)];

	if(!is_fresh(entry, now)
			|| !em_slice_equal(
					request, (em_slice_t){entry->request, entry->request_len}))
		return NULL;
	return &entry->mapping;
}

void em_cache_keep(em_cache_t *cache, em_slice_t request,
		const em_mapping_t *mapping, time_t now)
{
	entry_t **slot = &cache->slots[slot_of(request)], *entry;

	if(mapping->expires <= now)
		return;
	entry = em_alloc(cache->allocator, sizeof(*entry) + request.len + 1);
	if(!entry)
		return;
	*entry = (entry_t){*mapping, now, request.len};
	em_slice_copy(entry->request, request.len + 1, request);
	em_free(cache->allocator, *slot);
	*slot = entry;
}

void em_cache_sweep(em_cache_t *cache, time_t now)
{
	for(size_t i = 0; i < EM_CACHE_SLOTS; i++) {
		if(!is_fresh(cache->slots[i], now)) {
			em_free(cache->allocator, cache->slots[i]);
			cache->slots[i] = NULL;
		}
	}
}
