#include "engine/location/mime.h"

typedef struct walk {
	em_part_visitor_t visit;
	void *context;
	size_t parts;
	bool stopped;
	bool limited;
} walk_t;

typedef struct delimiter {
	const char *start;
	const char *next_line;
	bool closes;
} delimiter_t;

/* The rest of the line must be empty, or a boundary that merely begins like
 * this one would match. */
static bool is_delimiter(em_slice_t line, em_slice_t boundary, bool *closes)
{
	if(line.len < boundary.len + 2 || line.s[0] != '-' || line.s[1] != '-'
			|| memcmp(line.s + 2, boundary.s, boundary.len) != 0)
		return false;
	line = em_slice_trim(em_slice_skip(line, boundary.len + 2));
	*closes = em_slice_is(line, "--");
	return *closes || !line.len;
}

/* Takes everything through the next delimiter line off *text. The end of the
 * text stands in for a missing one. */
static delimiter_t next_delimiter(em_slice_t *text, em_slice_t boundary)
{
	bool closes;

	while(text->len) {
		em_slice_t line = em_slice_cut(text, '\n');

		if(is_delimiter(line, boundary, &closes))
			return (delimiter_t){line.s, text->s, closes};
	}
	return (delimiter_t){text->s, text->s, true};
}

/* The line end before a delimiter belongs to it (RFC 2046 5.1.1). */
static em_slice_t without_line_end(em_slice_t text)
{
	if(text.len && text.s[text.len - 1] == '\n')
		text.len -= text.len > 1 && text.s[text.len - 2] == '\r' ? 2 : 1;
	return text;
}

static void walk_entity(walk_t *walk, const em_message_t *entity,
		em_slice_t whole, size_t depth);

static void walk_multipart(
		walk_t *walk, em_slice_t body, em_slice_t boundary, size_t depth)
{
	delimiter_t opening = next_delimiter(&body, boundary);

	while(!opening.closes && body.len && !walk->stopped) {
		delimiter_t next = next_delimiter(&body, boundary);
		em_message_t part = em_message_split(
				em_slice_between(opening.next_line, next.start));

		if(++walk->parts > EM_MIME_MAX_PARTS) {
			walk->limited = walk->stopped = true;
			return;
		}
		if(next.start != next.next_line)
			part.body = without_line_end(part.body);
		walk_entity(walk, &part, em_slice_between(opening.start, next.start),
				depth);
		opening = next;
	}
}

static em_slice_t without_brackets(em_slice_t id)
{
	if(!em_slice_starts(id, "<"))
		return id;
	id = em_slice_skip(id, 1);
	return em_slice_trim(em_slice_cut(&id, '>'));
}

static void walk_entity(walk_t *walk, const em_message_t *entity,
		em_slice_t whole, size_t depth)
{
	em_part_t part = {.body = entity->body, .whole = whole};
	em_slice_t headers = entity->headers, params = {NULL, 0}, boundary;
	em_header_t header;

	while(em_header_next(&header, &headers)) {
		if(!params.s && em_header_is(&header, "Content-Type"))
			params = header.value;
		else if(!part.id.s && em_slice_is(header.name, "Content-ID"))
			part.id = without_brackets(header.value);
	}
	part.type = em_slice_trim(em_slice_cut(&params, ';'));
	if(!em_slice_starts(part.type, "multipart/")
			|| !em_param_find(&boundary, params, "boundary") || !boundary.len) {
		em_param_find(&part.charset, params, "charset");
		walk->stopped = !walk->visit(&part, walk->context);
	} else if(depth < EM_MIME_MAX_DEPTH) {
		walk_multipart(walk, part.body, boundary, depth + 1);
	} else {
		walk->limited = true;
	}
}

bool em_mime_walk(
		const em_message_t *message, em_part_visitor_t visit, void *context)
{
	walk_t walk = {.visit = visit, .context = context};

	if(message->body.len)
		walk_entity(&walk, message, (em_slice_t){NULL, 0}, 0);
	return !walk.limited;
}

typedef struct search {
	const char *type;
	em_part_t *part;
	bool found;
} search_t;

static bool keep_if_wanted(const em_part_t *part, void *context)
{
	search_t *search = context;

	search->found = em_slice_is(part->type, search->type);
	if(search->found)
		*search->part = *part;
	return !search->found;
}

bool em_mime_find(
		em_part_t *part, const em_message_t *message, const char *type)
{
	search_t search = {type, part, false};

	em_mime_walk(message, keep_if_wanted, &search);
	return search.found;
}
