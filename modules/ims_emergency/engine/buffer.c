#include "engine/buffer.h"

#include <stdarg.h>
#include <stdio.h>

static bool reserve(em_buffer_t *buffer, size_t extra)
{
	size_t needed = buffer->len + extra + 1;
	size_t capacity = buffer->capacity ? buffer->capacity * 2 : 256;
	char *grown;

	if(buffer->failed || needed <= buffer->capacity)
		return !buffer->failed;
	capacity = capacity < needed ? needed : capacity;
	grown = em_resize(buffer->allocator, buffer->s, capacity);
	if(!grown) {
		buffer->failed = true;
		return false;
	}
	buffer->s = grown;
	buffer->capacity = capacity;
	return true;
}

void em_buffer_add(em_buffer_t *buffer, em_slice_t text)
{
	if(!reserve(buffer, text.len))
		return;
	em_slice_copy(buffer->s + buffer->len, text.len + 1, text);
	buffer->len += text.len;
}

void em_buffer_printf(em_buffer_t *buffer, const char *format, ...)
{
	va_list arguments;
	size_t wanted = 64;

	while(reserve(buffer, wanted)) {
		size_t room = buffer->capacity - buffer->len;
		int len;

		va_start(arguments, format);
		len = vsnprintf(buffer->s + buffer->len, room, format, arguments);
		va_end(arguments);
		if(len >= 0 && (size_t)len < room) {
			buffer->len += (size_t)len;
			return;
		}
		buffer->s[buffer->len] = '\0';
		buffer->failed = len < 0;
		wanted = (size_t)len;
	}
}

/* The length of the UTF-8 character that starts text, or 0 if it is none. */
static size_t utf8_length(em_slice_t text)
{
	static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
	unsigned char lead = (unsigned char)text.s[0];
	size_t len = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
	uint32_t code = lead & (0x7fU >> len);

	if(lead < 0x80)
		return 1;
	if(lead < 0xc0 || lead > 0xf4 || len > text.len)
		return 0;
	for(size_t i = 1; i < len; i++) {
		if((text.s[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (text.s[i] & 0x3fU);
	}
	if(code < smallest[len] || code > 0x10ffff || code >> 11 == 0x1b)
		return 0;
	return len;
}

static size_t plain_ascii_length(em_slice_t text)
{
	size_t len = 0;

	while(len < text.len && text.s[len] >= ' ' && text.s[len] <= '~'
			&& text.s[len] != '"' && text.s[len] != '\\' && text.s[len] != '<'
			&& text.s[len] != '>' && text.s[len] != '&')
		len++;
	return len;
}

void em_buffer_add_json(em_buffer_t *buffer, em_slice_t text)
{
	em_buffer_add(buffer, EM_LITERAL("\""));
	while(text.len) {
		unsigned char c = (unsigned char)text.s[0];
		size_t len = plain_ascii_length(text);

		len = len ? len : utf8_length(text);
		if(!len)
			em_buffer_add(buffer, EM_LITERAL("\\ufffd"));
		else if(c == '"' || c == '\\')
			em_buffer_printf(buffer, "\\%c", c);
		else if(c < 0x20 || c == 0x7f || c == '<' || c == '>' || c == '&')
			em_buffer_printf(buffer, "\\u%04x", c);
		else
			em_buffer_add(buffer, (em_slice_t){text.s, len});
		text = em_slice_skip(text, len ? len : 1);
	}
	em_buffer_add(buffer, EM_LITERAL("\""));
}

void em_buffer_free(em_buffer_t *buffer)
{
	em_free(buffer->allocator, buffer->s);
	*buffer = (em_buffer_t){.allocator = buffer->allocator};
}
