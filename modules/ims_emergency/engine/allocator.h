/* Where the engine gets memory: the heap, Kamailio's shared memory, or a test
 * that makes each allocation fail in turn. */
#ifndef EM_ALLOCATOR_H
#define EM_ALLOCATOR_H

#include <stddef.h>

typedef struct em_allocator {
	/* As realloc(), except that size 0 frees the block and returns NULL. */
	void *(*resize)(void *context, void *block, size_t size);
	void *context;
} em_allocator_t;

extern const em_allocator_t em_heap;

static inline void *em_resize(
		const em_allocator_t *allocator, void *block, size_t size)
{
	return allocator->resize(allocator->context, block, size ? size : 1);
}

static inline void *em_alloc(const em_allocator_t *allocator, size_t size)
{
	return em_resize(allocator, NULL, size);
}

static inline void em_free(const em_allocator_t *allocator, void *block)
{
	if(block)
		allocator->resize(allocator->context, block, 0);
}

#endif
