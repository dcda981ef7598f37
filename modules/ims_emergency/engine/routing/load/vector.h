/* A growing array. Start from EM_VECTOR(type, allocator). */
#ifndef EM_VECTOR_H
#define EM_VECTOR_H

#include <stdbool.h>

#include "engine/allocator.h"

typedef struct em_vector {
	const em_allocator_t *allocator;
	size_t item_size;
	void *items;
	size_t count;
	size_t capacity;
} em_vector_t;

#define EM_VECTOR(type, from) \
	((em_vector_t){.allocator = (from), .item_size = sizeof(type)})

/* Adds zeroed items and returns the first, or NULL. Indexes fit 31 bits. */
void *em_vector_grow(em_vector_t *vector, size_t count);
void em_vector_free(em_vector_t *vector);

/* The context is compare's third argument. */
void em_vector_sort(em_vector_t *vector,
		int (*compare)(const void *, const void *, void *), void *context);

#endif
