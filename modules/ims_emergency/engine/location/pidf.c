/* PIDF-LO: RFC 4119, RFC 5139 and RFC 5491. */
#include "engine/location/gml.h"
#include "engine/location/location.h"

#define PIDF_NAMESPACE "urn:ietf:params:xml:ns:pidf"
#define GEOPRIV_NAMESPACE PIDF_NAMESPACE ":geopriv10"

/* Whose location it is, best first (RFC 5491 section 3). */
enum {
	RANK_DEVICE,
	RANK_TUPLE,
	RANK_PERSON,
	RANK_OTHER,
	RANK_COUNTRY_ONLY, /* added to the above */
	RANK_NONE = 2 * RANK_COUNTRY_ONLY
};

/* Each depth is that of an open element, or 0. */
typedef struct reader {
	em_position_t *position;
	size_t owner_depth, info_depth, shape_depth, civic_depth;
	int rank, shape_rank, civic_rank;
	em_gml_t gml;
	em_civic_t civic;
	char *field; /* of civic: where the open element's text goes */
	const char *flaw;
} reader_t;

const char *const em_civic_names[EM_CIVIC_FIELD_COUNT] = {"country", "A1", "A2",
		"A3", "PC", "A4", "A5", "A6", "PRM", "PRD", "RD", "STS", "POD", "POM",
		"HNO", "HNS", "LMK", "PCN"};

bool em_civic_is_detailed(const em_civic_t *civic)
{
	for(size_t i = EM_CIVIC_COUNTRY + 1; i < EM_CIVIC_FIELD_COUNT; i++)
		if(civic->fields[i][0])
			return true;
	return false;
}

static bool is(
		const em_xml_element_t *element, const char *space, const char *name)
{
	return strcmp(element->name, name) == 0
		   && strcmp(element->space, space) == 0;
}

static bool is_civic(const em_xml_element_t *element, const char *name)
{
	return is(element, GEOPRIV_NAMESPACE ":civicAddr", name)
		   || is(element, GEOPRIV_NAMESPACE ":civicLoc", name);
}

static int rank_of(const em_xml_element_t *element)
{
	if(is(element, PIDF_NAMESPACE ":data-model", "device"))
		return RANK_DEVICE;
	if(is(element, PIDF_NAMESPACE, "tuple"))
		return RANK_TUPLE;
	if(is(element, PIDF_NAMESPACE ":data-model", "person"))
		return RANK_PERSON;
	return RANK_OTHER;
}

static bool open_field(reader_t *reader, const em_xml_element_t *element)
{
	reader->field = NULL;
	for(size_t i = 0; i < EM_CIVIC_FIELD_COUNT && !reader->field; i++)
		if(is_civic(element, em_civic_names[i]) && !reader->civic.fields[i][0])
			reader->field = reader->civic.fields[i];
	return reader->field != NULL;
}

/* Collapses white space, as for an xs:token. A value that does not fit is left
 * out, since a part of it might name another place. */
static void store_field(char field[EM_CIVIC_FIELD_SIZE], em_slice_t text)
{
	size_t len = 0;

	for(size_t i = 0; i < text.len && len < EM_CIVIC_FIELD_SIZE; i++) {
		if(!em_is_space(text.s[i]))
			field[len++] = text.s[i];
		else if(len && field[len - 1] != ' ')
			field[len++] = ' ';
	}
	field[len < EM_CIVIC_FIELD_SIZE ? len : 0] = '\0';
}

static void end_civic(reader_t *reader)
{
	char *country = reader->civic.fields[EM_CIVIC_COUNTRY];
	int rank = reader->rank;

	if(em_slice_is(em_slice(country), "ZZ"))
		country[0] = '\0';
	if(!em_civic_is_detailed(&reader->civic))
		rank = country[0] ? rank + RANK_COUNTRY_ONLY : RANK_NONE;
	if(rank < reader->civic_rank) {
		reader->position->civic = reader->civic;
		reader->civic_rank = rank;
	}
	reader->civic_depth = 0;
}

static void end_shape(reader_t *reader)
{
	em_shape_t shape;
	const char *flaw = em_gml_end(&reader->gml, &shape);

	if(!flaw) {
		reader->position->shape = shape;
		reader->shape_rank = reader->rank;
	} else if(!reader->flaw) {
		reader->flaw = flaw;
	}
	reader->shape_depth = 0;
}

static bool on_open(void *context, const em_xml_element_t *element)
{
	reader_t *reader = context;

	if(reader->shape_depth)
		return em_gml_open(&reader->gml, element);
	if(reader->civic_depth)
		return open_field(reader, element);
	if(reader->info_depth) {
		if(is_civic(element, "civicAddress")) {
			memset(&reader->civic, 0, sizeof(reader->civic));
			reader->civic_depth = element->depth;
		} else if(reader->rank < reader->shape_rank
				  && em_gml_begin(&reader->gml, element)) {
			reader->shape_depth = element->depth;
		}
	} else if(is(element, GEOPRIV_NAMESPACE, "location-info")) {
		reader->info_depth = element->depth;
	} else if(!reader->owner_depth) {
		reader->rank = rank_of(element);
		reader->owner_depth = reader->rank == RANK_OTHER ? 0 : element->depth;
	}
	return false;
}

static void on_close(void *context, size_t depth, em_slice_t text)
{
	reader_t *reader = context;

	if(depth == reader->shape_depth) {
		end_shape(reader);
	} else if(reader->shape_depth) {
		em_gml_close(&reader->gml, depth, text);
	} else if(reader->field) {
		store_field(reader->field, text);
		reader->field = NULL;
	} else if(depth == reader->civic_depth) {
		end_civic(reader);
	} else if(depth == reader->info_depth) {
		reader->info_depth = 0;
	} else if(depth == reader->owner_depth) {
		reader->owner_depth = 0;
		reader->rank = RANK_OTHER;
	}
}

bool em_pidf_read(em_position_t *position, em_slice_t document,
		em_slice_t charset, em_error_t *error)
{
	static const em_xml_handler_t handler = {
			EM_PIDF_MAX_BYTES, on_open, on_close};
	reader_t reader = {.position = position,
			.rank = RANK_OTHER,
			.shape_rank = RANK_NONE,
			.civic_rank = RANK_NONE};

	memset(position, 0, sizeof(*position));
	if(!em_xml_read(document, charset, &handler, &reader, error)) {
		if(reader.shape_depth)
			end_shape(&reader);
		memset(position, 0, sizeof(*position));
		return false;
	}
	position->has_shape = reader.shape_rank != RANK_NONE;
	position->has_civic = reader.civic_rank != RANK_NONE;
	if(!position->has_shape && (reader.flaw || !position->has_civic))
		em_fail(error, "%s",
				reader.flaw ? reader.flaw : "it holds no shape and no address");
	return position->has_shape || position->has_civic;
}
