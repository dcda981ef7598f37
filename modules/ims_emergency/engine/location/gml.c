#include "engine/location/gml.h"

#include <math.h>

#include "engine/location/coordinates.h"

/* Half way round the earth: a longer radius says nothing more. */
#define MAX_METRES 2e7

static const struct {
	const char *name;
	em_shape_kind_t kind;
} shapes[] = {{"Circle", EM_SHAPE_CIRCLE}, {"Point", EM_SHAPE_POINT},
		{"Ellipse", EM_SHAPE_ELLIPSE}, {"Polygon", EM_SHAPE_POLYGON},
		{"ArcBand", EM_SHAPE_ARC_BAND}, {"Sphere", EM_SHAPE_CIRCLE},
		{"Ellipsoid", EM_SHAPE_ELLIPSE}, {"Prism", EM_SHAPE_POLYGON}};

static const struct {
	const char *name;
	em_gml_value_t value;
} values[] = {{"pos", EM_GML_POSITION}, {"radius", EM_GML_RADIUS},
		{"posList", EM_GML_POSITION_LIST},
		{"coordinates", EM_GML_POSITION_LIST}, {"semiMajorAxis", EM_GML_RADIUS},
		{"semiMinorAxis", EM_GML_MINOR}, {"orientation", EM_GML_ANGLE},
		{"outerRadius", EM_GML_RADIUS}, {"innerRadius", EM_GML_MINOR},
		{"startAngle", EM_GML_ANGLE}, {"openingAngle", EM_GML_OPENING}};

/* Peers mix these up, so any of them serves for any element. */
static bool is_geometry(const em_xml_element_t *element)
{
	static const char *const spaces[] = {EM_GML_NAMESPACE,
			EM_GEOSHAPE_NAMESPACE, "http://www.opengis.net/gml/3.2",
			"urn:opengis:specification:gml:schema-xsd:feature:v3.0",
			"urn:ietf:params:xml:ns:pidf:geopriv10:geoShape"};

	for(size_t i = 0; i < EM_COUNT(spaces); i++)
		if(strcmp(element->space, spaces[i]) == 0)
			return true;
	return false;
}

static bool has_epsg_code(em_slice_t urn, const char code[4])
{
	return urn.len >= 4 && memcmp(urn.s + urn.len - 4, code, 4) == 0;
}

static double unit_of(const em_xml_element_t *element, em_gml_value_t value)
{
	em_slice_t unit = em_xml_attribute(element, "uom");

	if(value == EM_GML_ANGLE || value == EM_GML_OPENING)
		return has_epsg_code(unit, "9101") ? 180 / M_PI : 1;
	if(has_epsg_code(unit, "9002"))
		return 0.3048;
	return has_epsg_code(unit, "9036") ? 1000 : 1;
}

static void note_dimension(em_gml_t *gml, const em_xml_element_t *element)
{
	if(has_epsg_code(em_xml_attribute(element, "srsName"), "4979")
			|| em_slice_is(em_xml_attribute(element, "srsDimension"), "3"))
		gml->dimension = 3;
}

bool em_gml_begin(em_gml_t *gml, const em_xml_element_t *element)
{
	for(size_t i = 0; i < EM_COUNT(shapes); i++) {
		if(strcmp(element->name, shapes[i].name) != 0 || !is_geometry(element))
			continue;
		*gml = (em_gml_t){.kind = shapes[i].kind,
				.dimension = 2,
				.reading = EM_GML_NOTHING,
				.points.allocator = &em_xml_memory};
		note_dimension(gml, element);
		return true;
	}
	return false;
}

bool em_gml_open(em_gml_t *gml, const em_xml_element_t *element)
{
	gml->reading = EM_GML_NOTHING;
	if(gml->hole_depth || !is_geometry(element))
		return false;
	note_dimension(gml, element);
	for(size_t i = 0; i < EM_COUNT(values); i++) {
		if(strcmp(element->name, values[i].name) == 0) {
			gml->reading = values[i].value;
			gml->unit = unit_of(element, gml->reading);
			return true;
		}
	}
	if(strcmp(element->name, "interior") == 0
			|| strcmp(element->name, "innerBoundaryIs") == 0)
		gml->hole_depth = element->depth;
	return false;
}

static bool add_position(em_gml_t *gml, em_slice_t text)
{
	em_point_t point;

	if(gml->reading == EM_GML_POSITION_LIST && gml->kind == EM_SHAPE_POLYGON)
		return em_point_list_parse(&gml->points, text, gml->dimension);
	if(!em_point_parse(&point, text))
		return false;
	em_buffer_add(&gml->points, (em_slice_t){(char *)&point, sizeof(point)});
	return true;
}

void em_gml_close(em_gml_t *gml, size_t depth, em_slice_t text)
{
	double number;

	if(depth == gml->hole_depth)
		gml->hole_depth = 0;
	if(gml->reading < EM_GML_POSITION) {
		if(em_measure_parse(&number, text) && isfinite(number * gml->unit))
			gml->measures[gml->reading] = number * gml->unit;
	} else if(gml->reading != EM_GML_NOTHING && !add_position(gml, text)) {
		gml->bad_position = true;
	}
	gml->reading = EM_GML_NOTHING;
}

static double length_of(double metres)
{
	return fmin(fmax(metres, 0), MAX_METRES);
}

static double bearing_of(double degrees)
{
	degrees = fmod(degrees, 360);
	return degrees < 0 ? degrees + 360 : degrees;
}

/* A missing or senseless measure leaves a simpler shape at the same place. */
static void apply_measures(em_shape_t *shape, const double *measures)
{
	double first = length_of(measures[EM_GML_RADIUS]);
	double second = length_of(measures[EM_GML_MINOR]);
	double angle = measures[EM_GML_ANGLE], opening = measures[EM_GML_OPENING];

	shape->radius = fmax(first, second);
	if(shape->radius == 0) {
		shape->kind = EM_SHAPE_POINT;
	} else if(shape->kind == EM_SHAPE_ARC_BAND) {
		/* A band of no width would overlap nothing. */
		shape->minor = length_of(fmin(fmin(first, second), shape->radius - 1));
		shape->angle = bearing_of(angle);
		shape->opening = opening > 0 && opening < 360 ? opening : 360;
	} else if(shape->kind == EM_SHAPE_ELLIPSE && first > 0 && second > 0) {
		shape->minor = fmin(first, second);
		shape->angle = bearing_of(second > first ? angle + 90 : angle);
	} else {
		shape->kind = EM_SHAPE_CIRCLE;
	}
}

static const char *build(const em_gml_t *gml, em_shape_t *shape)
{
	em_point_t *points = (em_point_t *)gml->points.s;
	size_t count = gml->points.len / sizeof(*points);

	if(gml->points.failed)
		return "out of memory";
	if(gml->bad_position)
		return "a position is malformed or out of range";
	if(!count)
		return "a shape has no position";
	if(gml->kind == EM_SHAPE_POLYGON) {
		em_shape_from_ring(shape, points, count);
	} else {
		*shape = (em_shape_t){.kind = gml->kind, .origin = points[0]};
		if(shape->kind != EM_SHAPE_POINT)
			apply_measures(shape, gml->measures);
	}
	if(shape->kind != EM_SHAPE_POLYGON && shape->origin.lat == 0
			&& shape->origin.lon == 0)
		return "the position is the placeholder of a handset with no fix";
	return NULL;
}

const char *em_gml_end(em_gml_t *gml, em_shape_t *shape)
{
	const char *flaw = build(gml, shape);

	em_buffer_free(&gml->points);
	return flaw;
}
