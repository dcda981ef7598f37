#include "engine/routing/load/vector.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

void *em_vector_grow(em_vector_t *vector, size_t count)
{
	size_t needed = vector->count + count;
	char *first;

	if(needed > INT32_MAX || needed > SIZE_MAX / 4 / vector->item_size)
		return NULL;
	if(needed > vector->capacity || !vector->items) {
		size_t capacity = needed + vector->capacity + 16;
		void *items = em_resize(
				vector->allocator, vector->items, capacity * vector->item_size);

		if(!items)
			return NULL;
		vector->items = items;
		vector->capacity = capacity;
	}
	first = (char *)vector->items + vector->count * vector->item_size;
	vector->count = needed;
	return memset(first, 0, count * vector->item_size);
}

void em_vector_free(em_vector_t *vector)
{
	em_free(vector->allocator, vector->items);
	vector->items = NULL;
	vector->count = vector->capacity = 0;
}

void em_vector_sort(em_vector_t *vector,
		int (*compare)(const void *, const void *, void *), void *context)
{
	if(vector->count)
		qsort_r(vector->items, vector->count, vector->item_size, compare,
				context);
}
