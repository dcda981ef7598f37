/* *.geojson, through yajl's events. Members may come in any order, so a
 * geometry's coordinates are kept until its type is known. */
#include <yajl/yajl_parse.h>

#include "engine/routing/load/feature.h"
#include "engine/routing/load/files.h"
#include "engine/routing/load/text_file.h"

#define DEEPEST 64
#define PROGRESS_BYTES (1 << 20)
/* How deep the numbers lie in the coordinates. */
#define POLYGON_DEPTH 3
#define MULTIPOLYGON_DEPTH 4

/* What a JSON value stands for. */
typedef enum role {
	IGNORED,
	ROOT,
	FEATURES,
	FEATURE,
	PROPERTIES,
	PROPERTY,
	GEOMETRIES,
	GEOMETRY,
	TYPE,
	COORDINATES,
	CRS,
	CRS_NAME
} role_t;

typedef struct frame {
	role_t role;
	role_t inner; /* of the value that comes next inside it */

	/* Of an object that may be a geometry. */
	size_t first_position, first_ring;
	int wanted_depth, number_depth;
	bool is_collection, is_ragged;

	/* Of an array of coordinates. */
	struct frame *geometry;
	int depth;
	size_t count;
} frame_t;

typedef struct parser {
	em_loader_t *loader;
	yajl_handle json;
	em_slice_t text;
	size_t next_progress;
	em_feature_t feature;
	em_property_t property;
	double numbers[2];
	size_t feature_count;
	bool has_type, has_features;
	const char *fault;
	frame_t *top;
	frame_t frames[DEEPEST + 1];
} parser_t;

static int fail(parser_t *parser, const char *fault)
{
	parser->fault = fault;
	return 0;
}

static void end_feature(parser_t *parser)
{
	size_t done = yajl_get_bytes_consumed(parser->json);

	if(done >= parser->next_progress) {
		em_load_progress(parser->loader, done, parser->text.len);
		parser->next_progress = done + PROGRESS_BYTES;
	}
	parser->loader->feature = ++parser->feature_count;
	em_feature_add(parser->loader, &parser->feature);
	parser->loader->feature = 0;
	em_feature_clear(&parser->feature);
}

static void end_geometry(parser_t *parser, const frame_t *geometry)
{
	em_feature_t *feature = &parser->feature;

	if(geometry->is_collection)
		return;
	if(geometry->wanted_depth
			&& (geometry->is_ragged
					|| (geometry->number_depth
							&& geometry->number_depth
									   != geometry->wanted_depth)))
		feature->geometry_fault = "its coordinates are not the rings of"
								  " [longitude, latitude] that its type needs";
	if(!geometry->wanted_depth || feature->geometry_fault) {
		feature->positions.count = geometry->first_position;
		feature->rings.count = geometry->first_ring;
	}
}

static int end_coordinates(parser_t *parser, const frame_t *array)
{
	em_feature_t *feature = &parser->feature;
	frame_t *geometry = array->geometry;
	int height = geometry->number_depth - array->depth;
	em_written_ring_t *ring;
	em_point_t *position;

	if(!geometry->number_depth)
		return 1;
	geometry->is_ragged |= height < 0;
	if(height == 0) {
		geometry->is_ragged |= array->count < 2;
		position = em_load_grow(parser->loader, &feature->positions, 1);
		if(position)
			*position = (em_point_t){parser->numbers[0], parser->numbers[1]};
	} else if(height == 1) {
		ring = em_load_grow(parser->loader, &feature->rings, 1);
		if(ring)
			*ring = (em_written_ring_t){array->first_position,
					feature->positions.count - array->first_position,
					array[-1].count == 1};
	}
	return !parser->loader->out_of_memory;
}

/* A scalar, or a container of the wrong kind, where something else belongs. */
static int misplaced(parser_t *parser)
{
	frame_t *top = parser->top;

	if(top->inner == ROOT || top->inner == FEATURES || top->inner == FEATURE)
		return fail(parser, "this is JSON, but not GeoJSON's object with an"
							" array of features");
	if(top->inner == PROPERTY)
		parser->feature.unreadable |= 1U << parser->property;
	if(top->inner == COORDINATES)
		(top->role == COORDINATES ? top->geometry : top)->is_ragged = true;
	return 1;
}

static int open_container(parser_t *parser, bool is_array)
{
	frame_t *outer = parser->top, *frame = outer + 1;
	role_t role = outer->inner;
	bool wants_array =
			role == FEATURES || role == GEOMETRIES || role == COORDINATES;

	if(outer == parser->frames + DEEPEST)
		return fail(parser, "it is nested more than 64 levels deep");
	if(role == PROPERTY || role == TYPE || is_array != wants_array) {
		if(!misplaced(parser))
			return 0;
		role = IGNORED;
	}
	if(role == FEATURE)
		em_feature_clear(&parser->feature);
	*frame = (frame_t){.role = role,
			.first_position = parser->feature.positions.count,
			.first_ring = parser->feature.rings.count};
	parser->top = frame;
	parser->has_features |= role == FEATURES;
	outer->is_collection |= role == GEOMETRIES || role == GEOMETRY;
	if(role == FEATURES || role == GEOMETRIES)
		frame->inner = role == FEATURES ? FEATURE : GEOMETRY;
	if(role == COORDINATES) {
		frame->inner = COORDINATES;
		frame->geometry = outer->role == COORDINATES ? outer->geometry : outer;
		frame->depth = outer->depth + 1;
		outer->count++;
	}
	return 1;
}

static int on_object(void *parser)
{
	return open_container(parser, false);
}

static int on_array(void *parser)
{
	return open_container(parser, true);
}

static int on_close(void *context)
{
	parser_t *parser = context;
	const frame_t *frame = parser->top--;
	bool is_lone = frame->role == ROOT && !parser->has_features;

	if(frame->role == COORDINATES)
		return end_coordinates(parser, frame);
	if(is_lone && !parser->has_type)
		return fail(
				parser, "this is JSON, but has no GeoJSON type or features");
	if(frame->role == GEOMETRY || is_lone)
		end_geometry(parser, frame);
	if(frame->role == FEATURE || is_lone)
		end_feature(parser);
	return !parser->loader->out_of_memory;
}

/* The root may be a collection, one feature or a bare geometry. */
static role_t role_of_member(role_t object, em_slice_t key)
{
	static const struct {
		const char *key;
		role_t object, role;
	} members[] = {{"features", ROOT, FEATURES},
			{"geometry", FEATURE, GEOMETRY},
			{"properties", FEATURE, PROPERTIES}, {"type", GEOMETRY, TYPE},
			{"coordinates", GEOMETRY, COORDINATES},
			{"geometries", GEOMETRY, GEOMETRIES}, {"crs", ROOT, CRS}};

	if(object == CRS)
		return em_slice_is(key, "properties") ? CRS
			   : em_slice_is(key, "name")	  ? CRS_NAME
											  : IGNORED;

	for(size_t i = 0; i < EM_COUNT(members); i++)
		if((object == ROOT || object == members[i].object)
				&& em_slice_is(key, members[i].key))
			return members[i].role;
	return IGNORED;
}

static int on_key(void *context, const unsigned char *text, size_t len)
{
	em_slice_t key = em_trim_unicode((em_slice_t){(const char *)text, len});
	parser_t *parser = context;
	frame_t *top = parser->top;

	if(top->role == PROPERTIES) {
		parser->property = em_feature_property(&parser->feature, key);
		top->inner = parser->property < EM_PROPERTY_COUNT ? PROPERTY : IGNORED;
	} else {
		top->inner = role_of_member(top->role, key);
	}
	return 1;
}

static int keep_property(parser_t *parser, em_slice_t value)
{
	char *kept = parser->feature.properties[parser->property];

	value = em_trim_unicode(value);
	if(!value.len || em_slice_equal(value, em_slice(kept)))
		return 1;
	/* Twice, as "psap" and "PSAP" may be, is ambiguous. */
	if(kept[0] || memchr(value.s, '\0', value.len)
			|| !em_slice_copy(kept, EM_URI_SIZE, value))
		return misplaced(parser);
	return 1;
}

static int on_number(void *context, const char *text, size_t len)
{
	parser_t *parser = context;
	frame_t *top = parser->top;
	double value;

	if(top->inner == PROPERTY)
		return keep_property(parser, (em_slice_t){text, len});
	if(top->role != COORDINATES
			|| !em_slice_to_double(&value, (em_slice_t){text, len}))
		return misplaced(parser);
	if(!top->geometry->number_depth)
		top->geometry->number_depth = top->depth;
	top->geometry->is_ragged |= top->geometry->number_depth != top->depth;
	if(top->count < EM_COUNT(parser->numbers))
		parser->numbers[top->count] = value;
	top->count++;
	return 1;
}

static int on_string(void *context, const unsigned char *bytes, size_t len)
{
	em_slice_t text = {(const char *)bytes, len};
	parser_t *parser = context;

	if(parser->top->inner == CRS_NAME)
		em_check_crs(parser->loader, text);
	if(parser->top->inner != TYPE)
		return on_number(parser, text.s, text.len);
	if(em_slice_is(text, "Topology"))
		return fail(parser, "this is TopoJSON; convert it to GeoJSON");
	parser->has_type = true;
	if(em_slice_is(text, "Polygon"))
		parser->top->wanted_depth = POLYGON_DEPTH;
	else if(em_slice_is(text, "MultiPolygon"))
		parser->top->wanted_depth = MULTIPOLYGON_DEPTH;
	return 1;
}

static int on_null(void *context)
{
	parser_t *parser = context;
	const frame_t *top = parser->top;

	/* Some writers give a missing height as null. */
	if(top->inner == PROPERTY
			|| (top->role == COORDINATES && top->count >= 2
					&& top->depth == top->geometry->number_depth))
		return 1;
	return misplaced(parser);
}

static int on_boolean(void *parser, int value)
{
	(void)value;
	return misplaced(parser);
}

/* The feature is named too, since a whole file is often one line. */
static void report_syntax(parser_t *parser, bool is_at_end)
{
	size_t offset = is_at_end ? parser->text.len
							  : yajl_get_bytes_consumed(parser->json);
	unsigned char *message = yajl_get_error(parser->json, 0, NULL, 0);
	em_slice_t cause = em_slice_trim(em_slice((const char *)message));
	em_loader_t *loader = parser->loader;

	loader->line = em_line_at(parser->text, offset ? offset - 1 : 0);
	if(parser->fault)
		em_load_error(loader, "%s", parser->fault);
	else if(is_at_end)
		em_load_error(loader, "the JSON ends early; is the file truncated?");
	else if(parser->feature_count)
		em_load_error(loader, "not valid JSON after feature %zu: %.*s",
				parser->feature_count, EM_FMT(cause));
	else
		em_load_error(loader, "not valid JSON: %.*s", EM_FMT(cause));
	yajl_free_error(parser->json, message);
}

/* In one piece: yajl would scan a long value again with each further piece. */
static void parse(parser_t *parser)
{
	if(yajl_parse(parser->json, (const unsigned char *)parser->text.s,
			   parser->text.len)
			!= yajl_status_ok) {
		if(!parser->loader->out_of_memory)
			report_syntax(parser, false);
	} else if(yajl_complete_parse(parser->json) != yajl_status_ok) {
		report_syntax(parser, true);
	} else if(!parser->feature_count) {
		em_load_warning(parser->loader, "it has no features");
	}
	em_load_progress(parser->loader, parser->text.len, parser->text.len);
}

void em_load_geojson(em_loader_t *loader, em_slice_t text)
{
	static const yajl_callbacks callbacks = {.yajl_null = on_null,
			.yajl_boolean = on_boolean,
			.yajl_number = on_number,
			.yajl_string = on_string,
			.yajl_start_map = on_object,
			.yajl_map_key = on_key,
			.yajl_end_map = on_close,
			.yajl_start_array = on_array,
			.yajl_end_array = on_close};
	const em_allocator_t *scratch = loader->options->scratch;
	parser_t parser = {.loader = loader,
			.text = text,
			.feature = {.positions = EM_VECTOR(em_point_t, scratch),
					.rings = EM_VECTOR(em_written_ring_t, scratch)},
			.frames = {{.inner = ROOT}}};
	yajl_handle json = yajl_alloc(&callbacks, NULL, &parser);

	if(!json) {
		loader->out_of_memory = true;
		return;
	}
	parser.json = json;
	parser.top = parser.frames;
	yajl_config(json, yajl_allow_comments, 1);
	yajl_config(json, yajl_dont_validate_strings, 1);
	parse(&parser);
	yajl_free(json);
	em_vector_free(&parser.feature.positions);
	em_vector_free(&parser.feature.rings);
}
