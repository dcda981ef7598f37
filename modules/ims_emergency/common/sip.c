#include "common/sip.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/data_lump.h"
#include "core/dset.h"
#include "core/mem/shm_mem.h"
#include "core/parser/parse_to.h"

#include "engine/hot.h"

static void *shm_resize_block(void *context, void *block, size_t size)
{
	(void)context;
	if(size)
		return block ? shm_realloc(block, size) : shm_malloc(size);
	shm_free(block);
	return NULL;
}

const em_allocator_t em_shm = {shm_resize_block, NULL};

em_message_t em_sip_message(const sip_msg_t *msg)
{
	const char *start = msg->headers ? msg->headers->name.s : msg->unparsed;
	em_slice_t bytes = em_slice_between(
			start ? start : msg->buf + msg->len, msg->buf + msg->len);

	if(msg->parsed_flag == HDR_EOH_F && msg->eoh) {
		em_slice_t body = em_slice_between(msg->eoh, msg->buf + msg->len);

		em_slice_cut(&body, '\n');
		return (em_message_t){em_slice_between(bytes.s, msg->eoh), body};
	}
	return em_message_split(bytes);
}

EM_HOT em_slice_t em_sip_request_uri(const sip_msg_t *msg)
{
	return em_from_str(*GET_RURI(msg));
}

bool em_sip_set_request_uri(sip_msg_t *msg, em_slice_t uri)
{
	str text = em_to_str(uri);

	return rewrite_uri(msg, &text) >= 0;
}

EM_HOT bool em_sip_in_dialog(sip_msg_t *msg)
{
	return (msg->to || parse_headers(msg, HDR_TO_F, 0) == 0) && msg->to
		   && msg->to->parsed && get_to(msg)->tag_value.len > 0;
}

bool em_sip_remove(sip_msg_t *msg, em_slice_t part)
{
	return !part.len
		   || del_lump(msg, (int)(part.s - msg->buf), (int)part.len, 0);
}

bool em_sip_remove_headers(sip_msg_t *msg, const char *name)
{
	em_slice_t headers = em_sip_message(msg).headers;
	em_header_t header;
	bool removed = true;

	while(em_header_find(&header, &headers, name))
		removed &= em_sip_remove(msg, header.whole);
	return removed;
}

/* Takes over text, which is in private memory. */
static bool replace_with_owned(sip_msg_t *msg, em_slice_t part, str text)
{
	int offset = (int)(part.s - msg->buf);
	struct lump *place = part.len ? del_lump(msg, offset, (int)part.len, 0)
								  : anchor_lump(msg, offset, 0, 0);

	if(place && insert_new_lump_after(place, text.s, text.len, 0))
		return true;
	pkg_free(text.s);
	return false;
}

bool em_sip_replace(sip_msg_t *msg, em_slice_t part, em_slice_t text)
{
	char *copy = pkg_malloc(text.len + 1);

	if(!copy)
		return false;
	em_slice_copy(copy, text.len + 1, text);
	return replace_with_owned(msg, part, (str){copy, (int)text.len});
}

/* Returns the whole line in private memory; s is NULL if there is none left. */
static str join_header(const char *name, const char *const *parts, size_t count)
{
	size_t len = strlen(name) + strlen(": \r\n");
	char *line, *end;

	for(size_t i = 0; i < count; i++)
		len += strlen(parts[i]);
	line = pkg_malloc(len + 1);
	if(!line)
		return (str){NULL, 0};
	end = stpcpy(stpcpy(line, name), ": ");
	for(size_t i = 0; i < count; i++)
		for(const char *c = parts[i]; *c; c++)
			*end++ = (char)((unsigned char)*c < ' ' || *c == 0x7f ? ' ' : *c);
	memcpy(end, "\r\n", 3);
	return (str){line, (int)len};
}

static str format_header(const char *name, const char *format, va_list values)
{
	char *value;
	str line;

	if(vasprintf(&value, format, values) < 0)
		return (str){NULL, 0};
	line = join_header(name, (const char *[]){value}, 1);
	free(value);
	return line;
}

static bool append_line(sip_msg_t *msg, str line)
{
	em_slice_t headers = em_sip_message(msg).headers;

	return line.s
		   && replace_with_owned(
				   msg, em_slice_skip(headers, headers.len), line);
}

bool em_sip_add_joined(sip_msg_t *msg, const char *name, const char *first,
		const char *second, const char *third)
{
	return append_line(
			msg, join_header(name, (const char *[]){first, second, third}, 3));
}

bool em_sip_add_header(
		sip_msg_t *msg, const char *name, const char *format, ...)
{
	va_list values;
	str line;

	va_start(values, format);
	line = format_header(name, format, values);
	va_end(values);
	return append_line(msg, line);
}
