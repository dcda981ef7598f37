/* Location conveyance in SIP: RFC 6442. */
#include "engine/location/location.h"

#include "engine/location/mime.h"

#define MAX_URIS 16
#define CONTENT_ID_SIZE 512

typedef struct reader {
	em_location_t *location;
	size_t uri_count, part_count, documents;
	em_slice_t uris[MAX_URIS];
	em_part_t parts[EM_MIME_MAX_PARTS]; /* those that may be a location */
} reader_t;

static void note_problem(reader_t *reader, const char *what, const char *cause)
{
	if(!reader->location->problem.text[0])
		em_fail(&reader->location->problem, "%s: %s", what, cause);
}

static void add_uris(reader_t *reader, em_slice_t list)
{
	em_address_t address;
	em_slice_t value;

	while(reader->uri_count < MAX_URIS && em_list_next(&value, &list, ',')) {
		if(em_address_parse(&address, value))
			reader->uris[reader->uri_count++] = address.uri;
		else
			note_problem(reader, "Geolocation", "a value is not a URI");
	}
}

static void read_headers(reader_t *reader, em_slice_t headers)
{
	bool allowed = false, forbidden = false;
	em_header_t header;

	while(em_header_next(&header, &headers)) {
		if(em_slice_is(header.name, "Geolocation")) {
			add_uris(reader, header.value);
		} else if(em_slice_is(header.name, "Geolocation-Routing")) {
			allowed = em_slice_is(
					em_slice_trim(em_slice_cut(&header.value, ';')), "yes");
			forbidden |= !allowed;
		} else {
			em_access_add(&reader->location->access, &header);
		}
	}
	reader->location->routing_forbidden = forbidden || !allowed;
}

static bool is_pidf(const em_part_t *part)
{
	return em_slice_is(part->type, "application/pidf+xml");
}

static bool collect_part(const em_part_t *part, void *context)
{
	reader_t *reader = context;

	if(part->id.len || is_pidf(part))
		reader->parts[reader->part_count++] = *part;
	return true;
}

static em_slice_t without_cid(em_slice_t text)
{
	return em_slice_starts(text, "cid:") ? em_slice_skip(text, 4) : text;
}

/* RFC 2392 escapes the URI and not the Content-ID, but peers do either. Some
 * name the part by a URI of another scheme. */
static em_part_t *named_part(reader_t *reader, em_slice_t uri)
{
	em_slice_t name = without_cid(uri), unescaped;
	char copy[CONTENT_ID_SIZE];

	em_slice_unescape(copy, sizeof(copy), name);
	unescaped = em_slice(copy);
	for(size_t i = 0; i < reader->part_count; i++) {
		em_slice_t id = without_cid(reader->parts[i].id);

		if(id.len
				&& (em_slice_equal(id, name) || em_slice_equal(id, unescaped)))
			return &reader->parts[i];
	}
	return NULL;
}

/* A country alone is kept only until something better turns up. */
static bool is_located(const em_position_t *position)
{
	return position->has_shape || em_civic_is_detailed(&position->civic);
}

static void try_part(reader_t *reader, em_part_t *part)
{
	em_position_t *position = &reader->location->position, found;
	em_error_t error;

	if(!part->body.s || is_located(position)
			|| reader->documents == EM_LOCATION_MAX_DOCUMENTS)
		return;
	reader->documents++;
	error.text[0] = '\0';
	if(em_pidf_read(&found, part->body, part->charset, &error)
			&& (!position->has_civic || is_located(&found)))
		*position = found;
	if(error.text[0])
		note_problem(reader, "PIDF-LO", error.text);
	part->body.s = NULL; /* tried */
}

void em_location_read(em_location_t *location, const em_message_t *message)
{
	bool whole_body_seen, dangling = false;
	reader_t reader;

	memset(location, 0, sizeof(*location));
	reader.location = location;
	reader.uri_count = reader.part_count = reader.documents = 0;
	read_headers(&reader, message->headers);
	whole_body_seen = em_mime_walk(message, collect_part, &reader);
	for(size_t i = 0; i < reader.uri_count; i++) {
		em_part_t *part = named_part(&reader, reader.uris[i]);

		if(part)
			try_part(&reader, part);
		else if(em_slice_starts(reader.uris[i], "cid:"))
			dangling = true;
		else if(location->reference_count < EM_LOCATION_MAX_REFERENCES)
			location->references[location->reference_count++] = reader.uris[i];
	}
	for(size_t i = 0; i < reader.part_count; i++)
		if(is_pidf(&reader.parts[i]))
			try_part(&reader, &reader.parts[i]);
	if(location->position.has_shape || location->position.has_civic)
		return;
	if(!whole_body_seen)
		note_problem(&reader, "body", "too many parts, or nested too deeply");
	if(dangling)
		note_problem(&reader, "Geolocation", "its cid: names no body part");
}
