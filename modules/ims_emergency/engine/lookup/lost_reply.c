#include "engine/lookup/lost.h"
#include "engine/xml.h"

typedef enum root {
	ROOT_FOREIGN,
	ROOT_RESPONSE,
	ROOT_ERRORS,
	ROOT_REDIRECT
} root_t;

typedef struct reader {
	em_lost_reply_t *reply;
	time_t now;
	root_t root;
	em_lost_outcome_t outcome;
	bool in_mapping, in_uri, in_name;
} reader_t;

static time_t zone_offset(em_slice_t zone)
{
	uint64_t hours = 0, minutes = 0;
	bool west;

	while(zone.len && (zone.s[0] == '.' || em_is_digit(zone.s[0])))
		zone = em_slice_skip(zone, 1);
	west = em_slice_starts(zone, "-");
	zone = em_slice_skip(zone, 1);
	if(zone.len == strlen("01:00")) {
		em_slice_to_uint(&hours, (em_slice_t){zone.s, 2}, 10);
		em_slice_to_uint(&minutes, em_slice_skip(zone, 3), 10);
	}
	return (west ? -60 : 60) * (time_t)(hours * 60 + minutes);
}

/* NO-CACHE, and anything else that is no time, has expired already. */
static time_t expiry_of(em_slice_t text, time_t now)
{
	time_t latest = now + EM_LOST_MAX_CACHE_SECONDS, stated;
	struct tm fields = {0};
	const char *zone;
	char copy[64];

	if(em_slice_is(text, "NO-EXPIRATION"))
		return latest;
	em_slice_copy(copy, sizeof(copy), text);
	zone = strptime(copy, "%Y-%m-%dT%H:%M:%S", &fields);
	if(!zone)
		return now;
	stated = timegm(&fields) - zone_offset(em_slice(zone));
	return stated < latest ? stated : latest;
}

static void open_root(reader_t *reader, const em_xml_element_t *element)
{
	if(strcmp(element->name, "findServiceResponse") == 0) {
		reader->root = ROOT_RESPONSE;
	} else if(strcmp(element->name, "errors") == 0) {
		reader->root = ROOT_ERRORS;
	} else if(strcmp(element->name, "redirect") == 0) {
		reader->root = ROOT_REDIRECT;
		reader->outcome = EM_LOST_REDIRECTED;
		em_slice_printable(reader->reply->target, sizeof(reader->reply->target),
				em_xml_attribute(element, "target"));
	}
}

/* Its message is left out, because servers quote the location there. */
static void open_error(reader_t *reader, const char *name)
{
	if(strcmp(name, "serviceNotImplemented") == 0)
		reader->outcome = EM_LOST_UNKNOWN_SERVICE;
	else if(strcmp(name, "notFound") == 0 || strcmp(name, "SRSInvalid") == 0
			|| em_slice_starts(em_slice(name), "location"))
		reader->outcome = EM_LOST_UNKNOWN_LOCATION;
	em_fail(&reader->reply->error, "the server answered %.64s", name);
}

/* A reply may hold several mappings. The first usable one serves. */
static void open_mapping(reader_t *reader, const em_xml_element_t *element)
{
	em_mapping_t *mapping = &reader->reply->mapping;

	reader->in_mapping = !mapping->uri_count;
	if(reader->in_mapping) {
		mapping->name[0] = '\0';
		mapping->expires =
				expiry_of(em_xml_attribute(element, "expires"), reader->now);
	}
}

static bool on_open(void *context, const em_xml_element_t *element)
{
	reader_t *reader = context;
	const char *name = element->name;

	reader->in_uri = reader->in_name = false;
	if(strcmp(element->space, EM_LOST_NAMESPACE) != 0)
		return false;
	if(element->depth == 1) {
		open_root(reader, element);
	} else if(reader->root == ROOT_ERRORS) {
		if(!reader->reply->error.text[0])
			open_error(reader, name);
	} else if(reader->in_mapping && element->depth == 3) {
		reader->in_uri = strcmp(name, "uri") == 0;
		reader->in_name = strcmp(name, "displayName") == 0;
	} else if(reader->root == ROOT_RESPONSE && element->depth == 2) {
		if(strcmp(name, "mapping") == 0)
			open_mapping(reader, element);
	} else if(strcmp(name, "defaultMappingReturned") == 0) {
		/* The server's own fallback: the next call may get the real one. */
		reader->reply->mapping.expires = reader->now;
	}
	return reader->in_uri || reader->in_name;
}

static void on_close(void *context, size_t depth, em_slice_t text)
{
	reader_t *reader = context;
	em_mapping_t *mapping = &reader->reply->mapping;

	if(reader->in_uri && mapping->uri_count < EM_LOST_MAX_URIS
			&& em_uri_is_target(text))
		em_slice_copy(mapping->uris[mapping->uri_count++], EM_URI_SIZE, text);
	if(reader->in_name && !mapping->name[0])
		em_slice_printable(mapping->name, sizeof(mapping->name), text);
	reader->in_uri = reader->in_name = false;
	reader->in_mapping = reader->in_mapping && depth > 2;
}

em_lost_outcome_t em_lost_read(em_lost_reply_t *reply, em_slice_t document,
		em_slice_t charset, time_t now)
{
	static const em_xml_handler_t handler = {
			EM_LOST_MAX_BYTES, on_open, on_close};
	static const char *const causes[] = {[ROOT_FOREIGN] = "not a LoST reply",
			[ROOT_RESPONSE] = "no mapping has a usable sip, sips or tel URI",
			[ROOT_ERRORS] = "the server answered with an error",
			[ROOT_REDIRECT] = "the server answered with a redirect"};
	reader_t reader = {.reply = reply, .now = now, .outcome = EM_LOST_FAILED};

	memset(reply, 0, sizeof(*reply));
	if(!em_xml_read(document, charset, &handler, &reader, &reply->error)) {
		reply->mapping.uri_count = 0;
		return EM_LOST_FAILED;
	}
	if(reply->mapping.uri_count)
		return EM_LOST_MAPPED;
	if(!reply->error.text[0])
		em_fail(&reply->error, "%s", causes[reader.root]);
	return reader.outcome;
}
