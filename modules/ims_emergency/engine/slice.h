/* Views of bytes that someone else owns. None needs a closing NUL. */
#ifndef EM_SLICE_H
#define EM_SLICE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct em_slice {
	const char *s;
	size_t len;
} em_slice_t;

#define EM_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define EM_LITERAL(text) ((em_slice_t){"" text, sizeof(text) - 1})
/* The two arguments of a "%.*s". */
#define EM_FMT(slice) (int)(slice).len, ((slice).s ? (slice).s : "")

/* NULL gives the empty slice. */
static inline em_slice_t em_slice(const char *text)
{
	return (em_slice_t){text, text ? strlen(text) : 0};
}

static inline em_slice_t em_slice_between(const char *start, const char *end)
{
	return (em_slice_t){start, (size_t)(end - start)};
}

/* What follows the first count bytes. */
static inline em_slice_t em_slice_skip(em_slice_t text, size_t count)
{
	count = count < text.len ? count : text.len;
	return count ? (em_slice_t){text.s + count, text.len - count} : text;
}

/* ASCII only, so that no locale changes how a protocol is read. */
static inline char em_lower(char c)
{
	return (char)(c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c);
}

static inline bool em_is_space(char c)
{
	return c == ' ' || c == '\t' || c == '\r' || c == '\n';
}

static inline bool em_is_digit(char c)
{
	return c >= '0' && c <= '9';
}

/* Returns -1 for anything but a hex digit. */
int em_hex_value(char c);

em_slice_t em_slice_trim(em_slice_t text);
bool em_slice_equal(em_slice_t a, em_slice_t b);
bool em_slice_equal_nocase(em_slice_t a, em_slice_t b);

/* Compares with a word, ignoring ASCII case. */
static inline bool em_slice_is(em_slice_t text, const char *word)
{
	return text.len == strlen(word)
		   && em_slice_equal_nocase(text, em_slice(word));
}

/* Tests for a prefix, ignoring ASCII case. */
static inline bool em_slice_starts(em_slice_t text, const char *prefix)
{
	size_t len = strlen(prefix);

	return text.len >= len && em_slice_is((em_slice_t){text.s, len}, prefix);
}

/* Returns what precedes the first separator, or all if there is none, and
 * leaves what follows it in *rest. */
em_slice_t em_slice_cut(em_slice_t *rest, char separator);

/* Reads digits of base 10 or 16 and nothing else. Sets *value only on
 * success. */
bool em_slice_to_uint(uint64_t *value, em_slice_t text, unsigned base);

/* Reads a finite decimal number, whatever the locale. Sets *value only on
 * success. */
bool em_slice_to_double(double *value, em_slice_t text);

#define EM_DECIMAL_SIZE 32

/* Writes value / 10^decimals, with up to 9 decimals, somewhere in out. It costs
 * far less than printf(). */
em_slice_t em_slice_of_decimal(
		char out[EM_DECIMAL_SIZE], int64_t value, int decimals);

/* Copies text and a NUL. If that does not fit, out becomes "" and the result
 * is false. */
bool em_slice_copy(char *out, size_t size, em_slice_t text);

/* Like em_slice_copy(), and decodes %XX. Refuses %00. */
bool em_slice_unescape(char *out, size_t size, em_slice_t text);

/* Copies text for a log line or a message: control characters become '?' and
 * a long text is cut. Returns out. */
const char *em_slice_printable(char *out, size_t size, em_slice_t text);

#endif
