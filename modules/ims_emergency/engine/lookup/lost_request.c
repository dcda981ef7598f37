#include <math.h>
#include <stdlib.h>

#include "engine/location/gml.h"
#include "engine/lookup/lost.h"

#define DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
#define METRES "9001"
#define DEGREES "9102"

static void add(em_buffer_t *request, const char *text)
{
	em_buffer_add(request, em_slice(text));
}

/* To a centimetre, and with a point whatever the locale. */
static void add_number(em_buffer_t *request, double value)
{
	long long unit = 10000000, scaled = llround(value * (double)unit);
	long long fraction = llabs(scaled) % unit;
	int digits = 7;

	em_buffer_printf(
			request, "%s%lld", scaled < 0 ? "-" : "", llabs(scaled) / unit);
	for(; fraction && fraction % 10 == 0; digits--)
		fraction /= 10;
	if(fraction)
		em_buffer_printf(request, ".%0*lld", digits, fraction);
}

static void add_position(em_buffer_t *request, em_point_t point)
{
	add(request, "<gml:pos>");
	add_number(request, point.lat);
	add(request, " ");
	add_number(request, point.lon);
	add(request, "</gml:pos>");
}

static void add_measure(
		em_buffer_t *request, const char *name, const char *unit, double value)
{
	em_buffer_printf(
			request, "<gs:%s uom=\"urn:ogc:def:uom:EPSG::%s\">", name, unit);
	add_number(request, value);
	em_buffer_printf(request, "</gs:%s>", name);
}

/* Closed and counter-clockwise, as RFC 5491 section 5 demands. */
static void add_ring(em_buffer_t *request, const em_shape_t *shape)
{
	em_point_t ring[EM_SHAPE_MAX_VERTICES];
	size_t count = em_shape_outline(ring, shape);
	double area = 0;

	for(size_t i = 0; i < count; i++) {
		em_point_t next = ring[(i + 1) % count];

		area += (ring[i].lon - next.lon) * (ring[i].lat + next.lat);
	}
	add(request, "<gml:exterior><gml:LinearRing>");
	for(size_t i = 0; i < count; i++)
		add_position(request, shape->vertices[area < 0 && i ? count - i : i]);
	add_position(request, shape->vertices[0]);
	add(request, "</gml:LinearRing></gml:exterior>");
}

static void add_geometry(em_buffer_t *request, const em_shape_t *shape)
{
	if(shape->kind == EM_SHAPE_POLYGON)
		add_ring(request, shape);
	else
		add_position(request, shape->origin);
	if(shape->kind == EM_SHAPE_CIRCLE) {
		add_measure(request, "radius", METRES, shape->radius);
	} else if(shape->kind == EM_SHAPE_ELLIPSE) {
		add_measure(request, "semiMajorAxis", METRES, shape->radius);
		add_measure(request, "semiMinorAxis", METRES, shape->minor);
		add_measure(request, "orientation", DEGREES, shape->angle);
	} else if(shape->kind == EM_SHAPE_ARC_BAND) {
		add_measure(request, "innerRadius", METRES, shape->minor);
		add_measure(request, "outerRadius", METRES, shape->radius);
		add_measure(request, "startAngle", DEGREES, shape->angle);
		add_measure(request, "openingAngle", DEGREES, shape->opening);
	}
}

/* The id is fixed, so that equal questions are equal text. */
static void begin(em_buffer_t *request, const char *profile)
{
	add(request, DECLARATION "<findService xmlns=\"" EM_LOST_NAMESPACE
							 "\" recursive=\"true\" "
							 "serviceBoundary=\"reference\">");
	em_buffer_printf(
			request, "<location id=\"caller\" profile=\"%s\">", profile);
}

static void end(em_buffer_t *request, const char *service)
{
	add(request, "</location>");
	em_xml_add_element(request, "service", em_slice(service));
	add(request, "</findService>\n");
}

void em_lost_write_geodetic(
		em_buffer_t *request, const char *service, const em_shape_t *shape)
{
	static const char *const names[] = {[EM_SHAPE_POINT] = "gml:Point",
			[EM_SHAPE_CIRCLE] = "gs:Circle",
			[EM_SHAPE_ELLIPSE] = "gs:Ellipse",
			[EM_SHAPE_ARC_BAND] = "gs:ArcBand",
			[EM_SHAPE_POLYGON] = "gml:Polygon"};

	begin(request, "geodetic-2d");
	em_buffer_printf(request, "<%s", names[shape->kind]);
	add(request, " xmlns:gml=\"" EM_GML_NAMESPACE
				 "\" xmlns:gs=\"" EM_GEOSHAPE_NAMESPACE
				 "\" srsName=\"urn:ogc:def:crs:EPSG::4326\">");
	add_geometry(request, shape);
	em_buffer_printf(request, "</%s>", names[shape->kind]);
	end(request, service);
}

void em_lost_write_civic(
		em_buffer_t *request, const char *service, const em_civic_t *civic)
{
	/* The schema of RFC 5139 fixes the order. */
	static const em_civic_field_t order[EM_CIVIC_FIELD_COUNT] = {
			EM_CIVIC_COUNTRY, EM_CIVIC_A1, EM_CIVIC_A2, EM_CIVIC_A3,
			EM_CIVIC_A4, EM_CIVIC_A5, EM_CIVIC_A6, EM_CIVIC_PRM, EM_CIVIC_PRD,
			EM_CIVIC_RD, EM_CIVIC_STS, EM_CIVIC_POD, EM_CIVIC_POM, EM_CIVIC_HNO,
			EM_CIVIC_HNS, EM_CIVIC_LMK, EM_CIVIC_PC, EM_CIVIC_PCN};

	begin(request, "civic");
	add(request, "<civicAddress "
				 "xmlns=\"urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr\">");
	for(size_t i = 0; i < EM_COUNT(order); i++)
		if(civic->fields[order[i]][0])
			em_xml_add_element(request, em_civic_names[order[i]],
					em_slice(civic->fields[order[i]]));
	add(request, "</civicAddress>");
	end(request, service);
}

em_slice_t em_lost_probe(void)
{
	return EM_LITERAL(DECLARATION "<listServices xmlns=\"" EM_LOST_NAMESPACE
								  "\"><service>urn:service:sos</service>"
								  "</listServices>\n");
}
