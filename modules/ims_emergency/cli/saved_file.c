#include "cli/saved_file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <uniconv.h>

#define LARGEST_MEGABYTES 16
#define UTF8_MARK "\xef\xbb\xbf"

/* How a trace printed a message. */
typedef struct layout {
	const char *start; /* of the request line */
	size_t indent;
	bool has_dots; /* ngrep prints each CR as a dot */
} layout_t;

bool em_saved_file_read(em_buffer_t *bytes, const char *path)
{
	FILE *file = strcmp(path, "-") ? fopen(path, "rb") : stdin;
	const size_t largest = (size_t)LARGEST_MEGABYTES << 20;
	char block[4096];
	size_t len;
	int failure;

	if(!file)
		return em_complain("%s: cannot open it: %s", path, strerror(errno));
	while(bytes->len <= largest && (len = fread(block, 1, sizeof(block), file)))
		em_buffer_add(bytes, (em_slice_t){block, len});
	failure = ferror(file) ? errno : 0;
	if(file != stdin)
		fclose(file);
	if(failure)
		return em_complain("%s: cannot read it: %s", path, strerror(failure));
	if(bytes->len > largest)
		return em_complain(
				"%s: it is larger than %d MB", path, LARGEST_MEGABYTES);
	return bytes->len || em_complain("%s: it is empty", path);
}

static void replace(em_buffer_t *bytes, em_buffer_t *replacement)
{
	em_buffer_free(bytes);
	*bytes = *replacement;
}

/* Notepad's "Unicode", and what PowerShell redirects into a file. */
static void convert_utf16(em_buffer_t *bytes)
{
	em_slice_t text = em_buffer_text(bytes);
	bool is_little = em_slice_starts(text, "\xff\xfe")
					 || (text.len > 3 && !text.s[1] && !text.s[3]);
	bool is_big = em_slice_starts(text, "\xfe\xff")
				  || (text.len > 3 && !text.s[0] && !text.s[2]);
	em_buffer_t converted = EM_TEXT;
	uint8_t *utf8;
	size_t len;

	if(!is_little && !is_big)
		return;
	utf8 = u8_conv_from_encoding(is_little ? "UTF-16LE" : "UTF-16BE",
			iconveh_question_mark, text.s, text.len, NULL, NULL, &len);
	if(!utf8)
		return;
	em_buffer_add(&converted, (em_slice_t){(const char *)utf8, len});
	free(utf8);
	replace(bytes, &converted);
}

static void convert_bare_returns(em_buffer_t *bytes)
{
	if(memchr(bytes->s, '\n', bytes->len))
		return;
	for(size_t i = 0; i < bytes->len; i++)
		if(bytes->s[i] == '\r')
			bytes->s[i] = '\n';
}

/* The Request-URI of a request line, or nothing. */
static em_slice_t uri_of(em_slice_t line)
{
	em_slice_t version = em_slice_trim(line);
	em_slice_t method = em_slice_cut(&version, ' ');
	em_slice_t uri = em_slice_cut(&version, ' ');

	if(memchr(method.s, ':', method.len)
			|| !(em_slice_is(version, "SIP/2.0")
					|| em_slice_is(version, "SIP/2.0.")))
		return em_slice(NULL);
	return uri;
}

static layout_t find_request(em_slice_t text)
{
	layout_t found = {0};

	if(em_slice_starts(text, UTF8_MARK))
		text = em_slice_skip(text, strlen(UTF8_MARK));
	while(text.len) {
		em_slice_t line = em_slice_cut(&text, '\n'), bare = em_slice_trim(line);
		bool is_invite = em_slice_starts(bare, "INVITE ");

		if(!bare.len || !uri_of(bare).len || (found.start && !is_invite))
			continue;
		found = (layout_t){
				line.s, (size_t)(bare.s - line.s), bare.s[bare.len - 1] == '.'};
		if(is_invite)
			break;
	}
	return found;
}

static em_slice_t as_sent(em_slice_t line, const layout_t *layout)
{
	for(size_t i = 0; i < layout->indent && line.len && em_is_space(*line.s);
			i++)
		line = em_slice_skip(line, 1);
	if(layout->has_dots) {
		line.len -= line.len && line.s[line.len - 1] == '\r';
		line.len -= line.len && line.s[line.len - 1] == '.';
	}
	return line;
}

/* Keeps the one request, without what the trace added. */
static void cut_out(em_buffer_t *bytes, const layout_t *layout)
{
	em_slice_t rest = em_slice_between(layout->start, bytes->s + bytes->len);
	em_buffer_t request = EM_TEXT;

	while(rest.len) {
		em_slice_t line = as_sent(em_slice_cut(&rest, '\n'), layout);

		if(request.len && line.len
				&& (uri_of(line).len || em_slice_starts(line, "SIP/2.0 ")))
			break;
		em_buffer_add(&request, line);
		em_buffer_add(&request, EM_LITERAL("\n"));
	}
	replace(bytes, &request);
}

static bool is_capture(em_slice_t bytes)
{
	return em_slice_starts(bytes, "\xd4\xc3\xb2\xa1")
		   || em_slice_starts(bytes, "\x4d\x3c\xb2\xa1")
		   || em_slice_starts(bytes, "\n\r\r\n");
}

bool em_saved_request_read(
		em_saved_request_t *request, em_buffer_t *bytes, const char *path)
{
	layout_t layout;
	em_slice_t rest;

	if(!em_saved_file_read(bytes, path))
		return false;
	if(is_capture(em_buffer_text(bytes)))
		return em_complain(
				"%s: it is a packet capture; save the request as text", path);
	convert_utf16(bytes);
	convert_bare_returns(bytes);
	layout = find_request(em_buffer_text(bytes));
	if(!layout.start)
		return em_complain("%s: no line starts a SIP request, as \"INVITE "
						   "urn:service:sos SIP/2.0\" does",
				path);
	cut_out(bytes, &layout);
	rest = em_buffer_text(bytes);
	request->uri = uri_of(em_slice_cut(&rest, '\n'));
	request->message = em_message_split(rest);
	return true;
}
