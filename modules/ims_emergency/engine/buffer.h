/* Growing text. A failed allocation sticks, so a writer checks once, at the
 * end. Start from {.allocator = &em_heap}. */
#ifndef EM_BUFFER_H
#define EM_BUFFER_H

#include "engine/allocator.h"
#include "engine/slice.h"

typedef struct em_buffer {
	const em_allocator_t *allocator;
	char *s; /* NUL-terminated once anything was added */
	size_t len;
	size_t capacity;
	bool failed;
} em_buffer_t;

void em_buffer_add(em_buffer_t *buffer, em_slice_t text);
void em_buffer_printf(em_buffer_t *buffer, const char *format, ...)
		__attribute__((format(printf, 2, 3)));

/* Adds text as a quoted JSON string that is also safe inside HTML. Bytes that
 * are not UTF-8 become U+FFFD. */
void em_buffer_add_json(em_buffer_t *buffer, em_slice_t text);

/* Frees the text and leaves the buffer ready for use. */
void em_buffer_free(em_buffer_t *buffer);

static inline em_slice_t em_buffer_text(const em_buffer_t *buffer)
{
	return (em_slice_t){buffer->s, buffer->len};
}

#endif
