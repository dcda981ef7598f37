#include "engine/allocator.h"

#include <stdlib.h>

static void *heap_resize(void *context, void *block, size_t size)
{
	(void)context;
	if(size)
		return realloc(block, size);
	free(block);
	return NULL;
}

const em_allocator_t em_heap = {heap_resize, NULL};
