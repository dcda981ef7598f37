#include "engine/slice.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>

int em_hex_value(char c)
{
	if(em_is_digit(c))
		return c - '0';
	c = em_lower(c);
	return c >= 'a' && c <= 'f' ? c - 'a' + 10 : -1;
}

em_slice_t em_slice_trim(em_slice_t text)
{
	while(text.len && em_is_space(text.s[0]))
		text = em_slice_skip(text, 1);
	while(text.len && em_is_space(text.s[text.len - 1]))
		text.len--;
	return text;
}

bool em_slice_equal(em_slice_t a, em_slice_t b)
{
	return a.len == b.len && (!a.len || !memcmp(a.s, b.s, a.len));
}

bool em_slice_equal_nocase(em_slice_t a, em_slice_t b)
{
	if(a.len != b.len)
		return false;
	for(size_t i = 0; i < a.len; i++)
		if(em_lower(a.s[i]) != em_lower(b.s[i]))
			return false;
	return true;
}

em_slice_t em_slice_cut(em_slice_t *rest, char separator)
{
	em_slice_t head = *rest;
	const char *found = head.len ? memchr(head.s, separator, head.len) : NULL;

	if(found)
		head.len = (size_t)(found - head.s);
	*rest = em_slice_skip(*rest, head.len + 1);
	return head;
}

bool em_slice_to_uint(uint64_t *value, em_slice_t text, unsigned base)
{
	uint64_t sum = 0;

	if(!text.len)
		return false;
	for(size_t i = 0; i < text.len; i++) {
		int digit = em_hex_value(text.s[i]);

		if(digit < 0 || (unsigned)digit >= base
				|| __builtin_mul_overflow(sum, base, &sum)
				|| __builtin_add_overflow(sum, digit, &sum))
			return false;
	}
	*value = sum;
	return true;
}

/* Up to 15 digits and their power of ten are exact doubles, so one division
 * rounds correctly. That covers nearly every coordinate, far faster than
 * strtod(). */
static bool read_short_decimal(double *value, em_slice_t text)
{
	bool negative = text.s[0] == '-', fraction = false;
	uint64_t digits = 0, divisor = 1;
	int count = 0;

	for(size_t i = negative; i < text.len; i++) {
		if(text.s[i] == '.' && !fraction) {
			fraction = true;
			continue;
		}
		if(!em_is_digit(text.s[i]) || ++count > 15)
			return false;
		digits = digits * 10 + (uint64_t)(text.s[i] - '0');
		divisor *= fraction ? 10 : 1;
	}
	if(count)
		*value = (negative ? -1.0 : 1.0) * (double)digits / (double)divisor;
	return count > 0;
}

bool em_slice_to_double(double *value, em_slice_t text)
{
	static locale_t c_locale;
	char copy[128], *end;
	double number;

	if(!text.len)
		return false;
	if(read_short_decimal(value, text))
		return true;
	if(!em_slice_copy(copy, sizeof(copy), text)
			|| strspn(copy, "0123456789+-.eE") != text.len)
		return false;
	if(!c_locale)
		c_locale = newlocale(LC_ALL_MASK, "C", NULL);
	number = c_locale ? strtod_l(copy, &end, c_locale) : strtod(copy, &end);
	if(*end || !isfinite(number))
		return false;
	*value = number;
	return true;
}

em_slice_t em_slice_of_decimal(
		char out[EM_DECIMAL_SIZE], int64_t value, int decimals)
{
	uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;
	char *start = out + EM_DECIMAL_SIZE;

	for(int place = 0; rest || place <= decimals; place++, rest /= 10) {
		if(place && place == decimals)
			*--start = '.';
		*--start = (char)('0' + rest % 10);
	}
	if(value < 0)
		*--start = '-';
	return em_slice_between(start, out + EM_DECIMAL_SIZE);
}

bool em_slice_copy(char *out, size_t size, em_slice_t text)
{
	bool fits = text.len < size;

	if(fits && text.len)
		memcpy(out, text.s, text.len);
	out[fits ? text.len : 0] = '\0';
	return fits;
}

bool em_slice_unescape(char *out, size_t size, em_slice_t text)
{
	size_t len = 0;

	for(size_t i = 0; i < text.len; i++) {
		char c = text.s[i];

		if(c == '%' && i + 2 < text.len && em_hex_value(text.s[i + 1]) >= 0
				&& em_hex_value(text.s[i + 2]) >= 0) {
			c = (char)(em_hex_value(text.s[i + 1]) * 16
					   + em_hex_value(text.s[i + 2]));
			i += 2;
		}
		if(!c || len + 1 >= size) {
			out[0] = '\0';
			return false;
		}
		out[len++] = c;
	}
	out[len] = '\0';
	return true;
}

const char *em_slice_printable(char *out, size_t size, em_slice_t text)
{
	size_t len = text.len < size ? text.len : size - 1;

	/* Do not cut a UTF-8 character in two. */
	while(len && len < text.len && (text.s[len] & 0xc0) == 0x80)
		len--;
	for(size_t i = 0; i < len; i++) {
		unsigned char c = (unsigned char)text.s[i];

		out[i] = (char)(c < 0x20 || c == 0x7f ? '?' : c);
	}
	out[len] = '\0';
	return out;
}
