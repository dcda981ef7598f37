#include "engine/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "engine/slice.h"

bool em_fail(em_error_t *error, const char *format, ...)
{
	/* Longer than the result, so that the cut falls between characters. */
	char text[sizeof(error->text) + 4];
	va_list arguments;

	if(!error)
		return false;
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	em_slice_printable(error->text, sizeof(error->text), em_slice(text));
	return false;
}
