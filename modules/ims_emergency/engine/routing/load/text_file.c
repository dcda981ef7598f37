#include "engine/routing/load/text_file.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <sys/stat.h>
#include <unistd.h>
#include <unistr.h>

#define LARGEST_FILE (1024L << 20)
#define GUESSED_ENCODING "WINDOWS-1252"
#define UTF8_MARK "\xef\xbb\xbf"

static bool begins(em_slice_t text, em_slice_t start)
{
	return text.len >= start.len && !memcmp(text.s, start.s, start.len);
}

size_t em_line_at(em_slice_t text, size_t offset)
{
	size_t line = 1;

	for(size_t i = 0; i < offset && i < text.len; i++)
		line += text.s[i] == '\n'
				|| (text.s[i] == '\r'
						&& (i + 1 == text.len || text.s[i + 1] != '\n'));
	return line;
}

em_slice_t em_trim_unicode(em_slice_t text)
{
	static const char *const spaces[] = {
			"\xc2\xa0", "\xe2\x80\x8b", "\xe2\x80\xaf", UTF8_MARK};
	size_t before;

	do {
		text = em_slice_trim(text);
		before = text.len;
		if(!text.len || !((text.s[0] | text.s[text.len - 1]) & 0x80))
			break;
		for(size_t i = 0; i < EM_COUNT(spaces); i++) {
			em_slice_t space = em_slice(spaces[i]);

			if(begins(text, space))
				text = em_slice_skip(text, space.len);
			if(text.len >= space.len
					&& begins(em_slice_skip(text, text.len - space.len), space))
				text.len -= space.len;
		}
	} while(text.len < before);
	return text;
}

static bool read_all(em_vector_t *bytes, em_loader_t *loader, int file)
{
	struct stat status;
	size_t done = 0;

	if(fstat(file, &status) != 0 || !S_ISREG(status.st_mode))
		return em_load_error(loader, "it is not a regular file");
	if(status.st_size > LARGEST_FILE)
		return em_load_error(
				loader, "it is larger than %ld MB", LARGEST_FILE >> 20);
	if(!em_load_grow(loader, bytes, (size_t)status.st_size))
		return false;
	while(done < bytes->count) {
		ssize_t got =
				read(file, (char *)bytes->items + done, bytes->count - done);

		if(got < 0 && errno == EINTR)
			continue;
		if(got <= 0)
			return em_load_error(loader, "cannot read it: %s",
					got ? strerror(errno) : "it shrank while it was read");
		done += (size_t)got;
	}
	return true;
}

static bool has_utf8_character(em_slice_t text)
{
	ucs4_t character;

	for(size_t i = 0; i < text.len; i++)
		if(u8_mbtoucr(&character, (const uint8_t *)text.s + i, text.len - i)
				> 1)
			return true;
	return false;
}

/* NULL for UTF-8, sound or not. */
static const char *encoding_of(em_slice_t text)
{
	if(begins(text, EM_LITERAL("\xff\xfe\0\0")))
		return "UTF-32LE";
	if(begins(text, EM_LITERAL("\0\0\xfe\xff")))
		return "UTF-32BE";
	if(begins(text, EM_LITERAL("\xff\xfe"))
			|| (text.len >= 4 && text.s[0] && !text.s[1] && !text.s[3]))
		return "UTF-16LE";
	if(begins(text, EM_LITERAL("\xfe\xff"))
			|| (text.len >= 4 && text.s[1] && !text.s[0] && !text.s[2]))
		return "UTF-16BE";
	if(!u8_check((const uint8_t *)text.s, text.len) || has_utf8_character(text))
		return NULL;
	return GUESSED_ENCODING;
}

static bool convert(em_vector_t *bytes, em_loader_t *loader, const char *from)
{
	em_vector_t converted = EM_VECTOR(char, bytes->allocator);
	size_t left = bytes->count, room = left * 3;
	char *in = bytes->items, *out = em_load_grow(loader, &converted, room);
	iconv_t converter;

	if(!out)
		return false;
	converter = iconv_open("UTF-8", from);
	if((intptr_t)converter != -1) {
		iconv(converter, &in, &left, &out, &room);
		iconv_close(converter);
	}
	converted.count -= room;
	em_vector_free(bytes);
	*bytes = converted;
	if(!left)
		return true;
	loader->line =
			em_line_at((em_slice_t){bytes->items, bytes->count}, SIZE_MAX);
	return em_load_error(
			loader, "it cannot be read as %s; save it as UTF-8", from);
}

/* Western words have no four accented letters in a row. Cyrillic, Greek and
 * East Asian ones do, when they are misread. */
static void check_guess(em_slice_t text, em_loader_t *loader)
{
	size_t run = 0, at = 0;

	for(; at < text.len && run < 4; at++)
		run = text.s[at] & 0x80 ? run + ((text.s[at] & 0x40) != 0) : 0;
	if(run < 4)
		return;
	loader->line = em_line_at(text, at - 1);
	loader->is_encoding_guessed = false;
	em_load_warning(loader, "the file is read as Windows-1252, which seems "
							"wrong; save it as UTF-8");
	loader->line = 0;
}

static bool check_text(em_slice_t text, em_loader_t *loader)
{
	const char *bad = memchr(text.s, '\0', text.len);

	if(!bad)
		bad = (const char *)u8_check((const uint8_t *)text.s, text.len);
	if(!bad)
		return em_slice_trim(text).len || em_load_error(loader, "it is empty");
	loader->line = em_line_at(text, (size_t)(bad - text.s));
	return em_load_error(loader, "%s",
			*bad ? "it mixes UTF-8 with another encoding; save it as UTF-8"
				 : "a NUL byte: the file is damaged, or is no text");
}

bool em_text_file_read(em_slice_t *text, em_vector_t *bytes,
		em_loader_t *loader, int folder, const char *name)
{
	/* Opening a FIFO must not hang. */
	int file = openat(folder, name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	const char *encoding;
	bool was_read;

	if(file < 0)
		return em_load_error(loader, "cannot open it: %s", strerror(errno));
	was_read = read_all(bytes, loader, file);
	close(file);
	if(!was_read)
		return false;
	*text = (em_slice_t){bytes->items, bytes->count};
	if(begins(*text, EM_LITERAL("PK\3\4"))
			|| begins(*text, EM_LITERAL("\x1f\x8b"))
			|| begins(*text, EM_LITERAL("\xd0\xcf\x11\xe0")))
		return em_load_error(loader, "it is a workbook or an archive; unpack "
									 "it, or export it as text");
	encoding = encoding_of(*text);
	loader->is_encoding_guessed =
			encoding && !strcmp(encoding, GUESSED_ENCODING);
	if(encoding && !convert(bytes, loader, encoding))
		return false;
	*text = (em_slice_t){bytes->items, bytes->count};
	while(begins(*text, EM_LITERAL(UTF8_MARK)))
		*text = em_slice_skip(*text, strlen(UTF8_MARK));
	/* The end-of-file mark of DOS. */
	text->len -= text->len && text->s[text->len - 1] == '\x1a';
	if(loader->is_encoding_guessed)
		check_guess(*text, loader);
	return check_text(*text, loader);
}
