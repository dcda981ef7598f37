#include "engine/xml_encoding.h"

#include <errno.h>
#include <iconv.h>

#include <unistr.h>

#define CHARSET_SIZE 24

static bool is_utf8(em_slice_t text)
{
	return !text.len || !u8_check((const uint8_t *)text.s, text.len);
}

static const char *utf16_form(em_slice_t text)
{
	if(text.len < 2)
		return NULL;
	if(em_slice_starts(text, "\xfe\xff") || (!text.s[0] && text.s[1]))
		return "UTF-16BE";
	if(em_slice_starts(text, "\xff\xfe") || (text.s[0] && !text.s[1]))
		return "UTF-16LE";
	return NULL;
}

/* Takes what precedes the markup off *text, and returns the declaration. */
static em_slice_t take_prologue(em_slice_t *text)
{
	const char *nul = text->len ? memchr(text->s, '\0', text->len) : NULL;
	em_slice_t declaration = {NULL, 0};

	if(nul)
		*text = em_slice_between(text->s, nul);
	*text = em_slice_trim(*text);
	if(em_slice_starts(*text, "\xef\xbb\xbf"))
		*text = em_slice_trim(em_slice_skip(*text, 3));
	if(em_slice_starts(*text, "<?xml"))
		declaration = em_slice_cut(text, '>');
	return declaration;
}

static em_slice_t declared_charset(em_slice_t declaration)
{
	em_slice_t rest = declaration;

	while(rest.len && !em_slice_starts(rest, "encoding"))
		rest = em_slice_skip(rest, 1);
	em_slice_cut(&rest, '=');
	rest = em_slice_trim(rest);
	if(rest.len) {
		char quote = rest.s[0];

		rest = em_slice_skip(rest, 1);
		return em_slice_cut(&rest, quote);
	}
	return rest;
}

/* A peer does not get to load just any of iconv's converters. */
static bool is_legacy_charset(em_slice_t name)
{
	static const char *const families[] = {"ISO-8859-", "windows-125", "KOI8-",
			"Shift_JIS", "EUC-JP", "EUC-KR", "GB2312", "GBK", "GB18030",
			"Big5"};

	for(size_t i = 0; i < EM_COUNT(families); i++)
		if(em_slice_starts(name, families[i]))
			return !memchr(name.s, '/', name.len);
	return false;
}

/* A unit that is no character becomes a question mark. */
static bool convert(
		em_buffer_t *out, em_slice_t text, const char *charset, size_t unit)
{
	iconv_t converter = iconv_open("UTF-8", charset);

	if((intptr_t)converter == -1)
		return false;
	while(text.len && !out->failed) {
		char chunk[512], *end = chunk;
		size_t room = sizeof(chunk);
		bool stuck = iconv(converter, (char **)&text.s, &text.len, &end, &room)
							 == (size_t)-1
					 && errno != E2BIG;

		em_buffer_add(out, em_slice_between(chunk, end));
		if(stuck) {
			em_buffer_add(out, EM_LITERAL("?"));
			text = em_slice_skip(text, unit);
		}
	}
	iconv_close(converter);
	return !out->failed;
}

static bool convert_legacy(em_buffer_t *out, em_slice_t text, em_slice_t label)
{
	char name[CHARSET_SIZE];

	return is_legacy_charset(label) && em_slice_copy(name, sizeof(name), label)
		   && convert(out, text, name, 1);
}

bool em_xml_decode(
		em_slice_t *document, em_slice_t charset, em_buffer_t *converted)
{
	const char *utf16 = utf16_form(*document);
	em_slice_t declaration;

	if(utf16) {
		if(!convert(converted, *document, utf16, 2))
			return false;
		*document = em_buffer_text(converted);
	}
	declaration = take_prologue(document);
	/* Text that is valid UTF-8 is hardly ever anything else. */
	if(utf16 || is_utf8(*document))
		return true;
	if(!convert_legacy(converted, *document, charset)
			&& !convert_legacy(
					converted, *document, declared_charset(declaration))
			&& !convert(converted, *document, "windows-1252", 1))
		return false;
	*document = em_buffer_text(converted);
	return true;
}
