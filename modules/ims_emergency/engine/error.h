/* A failure that carries its own one-line message. */
#ifndef EM_ERROR_H
#define EM_ERROR_H

#include <stdbool.h>

typedef struct em_error {
	char text[384]; /* "" while all is well */
} em_error_t;

/* Writes the message, with control characters made harmless, and returns false
 * so that a caller can fail in one line. error may be NULL. */
bool em_fail(em_error_t *error, const char *format, ...)
		__attribute__((format(printf, 2, 3)));

#endif
