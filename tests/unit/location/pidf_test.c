#include <stdlib.h>

#include "engine/location/location.h"
#include "support/documents.h"

#define SHAPE(name, content) "<gs:" name ">" content "</gs:" name ">"
#define MEASURE(name, unit, value) \
	"<gs:" name " uom='urn:ogc:def:uom:EPSG::" unit "'>" value "</gs:" name ">"
#define METRES(name, value) MEASURE(name, "9001", value)
#define RING(side, content) \
	"<gml:" side "><gml:LinearRing>" content "</gml:LinearRing></gml:" side ">"
#define POLYGON(code, list)                                                   \
	"<gml:Polygon srsName='urn:ogc:def:crs:EPSG::" code "'>" RING("exterior", \
			"<gml:posList>" list "</gml:posList>") "</gml:Polygon>"
#define HERE POS("52.5 13.25")
#define TRIANGLE "polygon 52 13 52 14 53 14"

typedef const char *const reading_t[2];

static void describe_shape(em_buffer_t *out, const em_shape_t *shape)
{
	static const char *const kinds[] = {
			"point", "circle", "ellipse", "band", "polygon"};
	static const size_t measure_counts[] = {0, 1, 3, 4, 0};
	const double measures[] = {
			shape->radius, shape->minor, shape->angle, shape->opening};

	em_buffer_printf(out, "%s %.9g %.9g", kinds[shape->kind], shape->origin.lat,
			shape->origin.lon);
	for(size_t i = 0; i < EM_COUNT(measures); i++)
		if(i < measure_counts[shape->kind])
			em_buffer_printf(out, " %.5g", measures[i]);
	for(size_t i = 1; i < shape->vertex_count; i++)
		em_buffer_printf(out, " %.9g %.9g", shape->vertices[i].lat,
				shape->vertices[i].lon);
}

/* Everything that was read, or the cause of the refusal. */
static const char *reading_of(em_slice_t document)
{
	em_buffer_t out = {.allocator = &em_heap};
	em_position_t position;
	em_error_t error;
	const char *text;

	if(!em_pidf_read(&position, document, em_slice(NULL), &error))
		em_buffer_printf(&out, "refused: %s", error.text);
	if(position.has_shape)
		describe_shape(&out, &position.shape);
	for(size_t i = 0; i < EM_CIVIC_FIELD_COUNT && position.has_civic; i++)
		if(position.civic.fields[i][0])
			em_buffer_printf(&out, "/%s=%s", em_civic_names[i],
					position.civic.fields[i]);
	text = slice_text(em_buffer_text(&out));
	em_buffer_free(&out);
	return text;
}

static void assert_readings(const reading_t *cases, size_t count)
{
	for(size_t i = 0; i < count; i++)
		assert_string_equal(reading_of(em_slice(cases[i][0])), cases[i][1]);
}

TEST(all_eight_shapes_are_read)
{
	static const reading_t cases[] = {
			{PIDF(POINT("-52.5 -13.25")), "point -52.5 -13.25"},
			{PIDF(SHAPE("Circle", HERE METRES("radius", "30"))),
					"circle 52.5 13.25 30"},
			{PIDF(SHAPE("Sphere", POS("52.5 13.25 40") METRES("radius", "30"))),
					"circle 52.5 13.25 30"},
			{PIDF(SHAPE("Ellipse",
					 HERE METRES("semiMajorAxis", "30") METRES("semiMinorAxis",
							 "20") MEASURE("orientation", "9102", "10"))),
					"ellipse 52.5 13.25 30 20 10"},
			{PIDF(SHAPE("Ellipsoid",
					 HERE METRES("semiMajorAxis", "30") METRES(
							 "semiMinorAxis", "20") METRES("verticalAxis", "99")
							 MEASURE("orientation", "9101", "1.5708"))),
					"ellipse 52.5 13.25 30 20 90"},
			{PIDF(SHAPE("ArcBand",
					 HERE METRES("innerRadius", "20") METRES("outerRadius",
							 "30") MEASURE("startAngle", "9102", "-10")
							 MEASURE("openingAngle", "9101", "3.1416"))),
					"band 52.5 13.25 30 20 350 180"},
			{PIDF(POLYGON("4326", "52 13 52 14 53 14 52 13")), TRIANGLE},
			{PIDF(SHAPE("Prism",
					 SHAPE("base",
							 POLYGON("4979", "52 13 9 52 14 9 53 14 9 52 13 9"))
							 METRES("height", "3"))),
					TRIANGLE},
	};

	assert_readings(cases, EM_COUNT(cases));
}

TEST(a_flawed_measure_leaves_a_simpler_shape)
{
	static const reading_t cases[] = {
			{PIDF(SHAPE("Circle", HERE)), "point 52.5 13.25"},
			{PIDF(SHAPE("Circle", HERE METRES("radius", "-1"))),
					"point 52.5 13.25"},
			{PIDF(SHAPE("Circle", HERE METRES("radius", "NaN"))),
					"point 52.5 13.25"},
			{PIDF(SHAPE("Circle", HERE METRES("radius", "1e300"))),
					"circle 52.5 13.25 2e+07"},
			{PIDF(SHAPE("Circle", HERE MEASURE("radius", "9002", "100"))),
					"circle 52.5 13.25 30.48"},
			{PIDF(SHAPE("Ellipse", HERE METRES("semiMajorAxis", "30"))),
					"circle 52.5 13.25 30"},
			{PIDF(SHAPE("Ellipse", HERE METRES("semiMajorAxis", "20")
										   METRES("semiMinorAxis", "30"))),
					"ellipse 52.5 13.25 30 20 90"},
			{PIDF(SHAPE("ArcBand", HERE METRES("innerRadius", "30")
										   METRES("outerRadius", "30"))),
					"band 52.5 13.25 30 29 0 360"},
	};

	assert_readings(cases, EM_COUNT(cases));
}

TEST(positions_are_read_as_peers_write_them)
{
	static const char *const documents[] = {PIDF(POINT("\n\t52.5\r\n 13.25\n")),
			PIDF(POINT("52.5,13.25")), PIDF(POINT("52.5, 13.25, 34")),
			PIDF(POINT("52,5 13,25")), PIDF(POINT("+5.25E1 13.25 NaN")),
			PIDF(POINT("52:30N 13:15:00.0E")),
			PIDF("<gml:location><gml:Point><gml:coordinates>52.5N 13.25e"
				 "</gml:coordinates></gml:Point></gml:location>"),
			PIDF("<gml:Circle>" HERE "</gml:Circle><c:confidence "
				 "xmlns:c='urn:c'>95</c:confidence>"),
			PIDF("<Point xmlns='http://www.opengis.net/gml'><pos>52.5 "
				 "13.25</pos></Point>"),
			PIDF("<undeclared:a/>" POINT("0 0") POINT("52.5 13.25")
							POINT("1 1"))};

	for(size_t i = 0; i < EM_COUNT(documents); i++)
		assert_string_equal(
				reading_of(em_slice(documents[i])), "point 52.5 13.25");
	assert_string_equal(
			reading_of(em_slice(PIDF(POINT("52,13")))), "point 52 13");
	assert_string_equal(reading_of(em_slice(PIDF(POINT("1:30S 0:0:36W")))),
			"point -1.5 -0.01");
}

TEST(rings_are_read_as_peers_write_them)
{
	static const char *const documents[] = {
			PIDF(POLYGON("4326", "52 13 52 14 53 14")),
			PIDF(POLYGON("4326", "52,13 52,14 53,14 52,13")),
			PIDF(POLYGON("4326", "52 13 9 52 14 9 53 14 9 52 13 9")),
			PIDF(POLYGON("4979", "52 13 52 14 53 14")),
			PIDF("<gml:Polygon>" RING("exterior",
					POS("52, 13") POS("52, 14") POS("53, 14")) RING("interior",
					POS("52.2 13.8") POS("52.3 13.8")
							POS("52.3 13.9")) "</gml:Polygon>")};

	for(size_t i = 0; i < EM_COUNT(documents); i++)
		assert_string_equal(reading_of(em_slice(documents[i])), TRIANGLE);
}

TEST(an_impossible_position_is_no_location)
{
	static const reading_t cases[] = {{PIDF(POINT("0 0")), "no fix"},
			{PIDF(POINT("0.0 -0.0 12")), "no fix"},
			{PIDF(POLYGON("4326", "0 0 0 0 0 0 0 0")), "no fix"},
			{PIDF(POINT("NaN NaN")), "out of range"},
			{PIDF(POINT("90.1 13")), "out of range"},
			{PIDF(POINT("52 -180.1")), "out of range"},
			{PIDF(POINT("52")), "malformed"}, {PIDF(POINT("")), "malformed"},
			{PIDF(POINT("1 2 3 4")), "malformed"},
			{PIDF(POINT("13E 52N")), "malformed"},
			{PIDF(POINT("52:61N 13E")), "malformed"},
			{PIDF(POLYGON("4326", "52 13 52 14 53 14 52")), "malformed"},
			{PIDF("<gml:Point/>"), "no position"}, {PIDF(""), "no shape"},
			{PIDF("<Point xmlns='urn:other'>" HERE "</Point>"), "no shape"},
			{PRESENCE(POINT("52 13")), "no shape"},
			{PIDF(CIVIC("<country>ZZ</country>")), "no address"},
			{PIDF_START OWNED_BY("tuple", POINT("52 13")), "XML"}};

	for(size_t i = 0; i < EM_COUNT(cases); i++) {
		const char *reading = reading_of(em_slice(cases[i][0]));

		assert_contains(reading, "refused");
		assert_contains(reading, cases[i][1]);
	}
}

TEST(addresses_are_read_in_both_namespaces)
{
	static const reading_t cases[] = {
			{PIDF(CIVIC("<country>DE</country><A2> Bad\n  Tölz "
						"</A2><A2>x</A2><FLR>2</FLR><A3 "
						"xmlns='urn:other'>x</A3>")),
					"/country=DE/A2=Bad Tölz"},
			{PIDF("<civicAddress "
				  "xmlns='urn:ietf:params:xml:ns:pidf:geopriv10:civicLoc'><PC>"
				  "1</PC></civicAddress>"),
					"/PC=1"},
			{PIDF(CIVIC("<country>DE</country>")), "/country=DE"},
			{PIDF(CIVIC("<country>ZZ</country>") POINT("1 2")), "point 1 2"},
			{PIDF(CIVIC("<A1>x</A1>") POINT("1 2")), "point 1 2/A1=x"},
			{PIDF(POINT("0 0") CIVIC("<A1>x</A1>")), "/A1=x"},
	};
	char document[1024];

	assert_readings(cases, EM_COUNT(cases));
	snprintf(document, sizeof(document), PIDF(CIVIC("<A1>%0*d</A1><A2>x</A2>")),
			EM_CIVIC_FIELD_SIZE, 0);
	assert_string_equal(reading_of(em_slice(document)), "/A2=x");
}

TEST(a_device_ranks_before_a_tuple_and_a_person)
{
	static const reading_t cases[] = {
			{PRESENCE(OWNED_BY("dm:person", POINT("3 3")) OWNED_BY(
					 "tuple", POINT("2 2")) OWNED_BY("dm:device", POINT("1 1"))
							 OWNED_BY("dm:device", POINT("4 4"))),
					"point 1 1"},
			{PRESENCE(OWNED_BY("dm:person", POINT("3 3")) OWNED_BY("dm:device",
					 POINT("0 0")) OWNED_BY("tuple", POINT("2 2"))),
					"point 2 2"},
			{PRESENCE(OWNED_BY("dm:device", CIVIC("<A1>x</A1>")) OWNED_BY(
					 "dm:person", POINT("3 3") CIVIC("<A1>y</A1>"))),
					"point 3 3/A1=x"},
			{PRESENCE(OWNED_BY("dm:device", CIVIC("<country>DE</country>"))
							 OWNED_BY("dm:person", CIVIC("<A1>y</A1>"))),
					"/A1=y"},
	};

	assert_readings(cases, EM_COUNT(cases));
}

static void read_with_little_memory(void *document)
{
	const char *reading = reading_of(em_slice(document));

	if(!allocation_was_refused()
			|| (!strstr(reading, "refused: ")
					&& strcmp(reading, TRIANGLE "/A1=ö") != 0))
		assert_string_equal(reading, "point 1 2/A1=ö");
}

TEST(a_failed_allocation_gives_the_next_best_location_or_a_refusal)
{
	fail_each_xml_allocation(read_with_little_memory,
			PRESENCE(OWNED_BY("tuple", POLYGON("4326", "52 13 52 14 53 14"))
							OWNED_BY("dm:device",
									POINT("1 2") CIVIC("<A1>\xf6</A1>"))));
}

TEST(the_public_documents_are_read_correctly)
{
	static const char hexagon[] =
			"polygon 43.311 -73.422 43.111 -73.322 43.111 -73.222 43.311 "
			"-73.122 43.411 -73.222 43.411 -73.322";
	static const reading_t files[] = {
			{"DeviceAndPerson",
					"circle 34.247493 -118.791885 50/country=US/A1=CA/A3=Simi "
					"Valley/PC=93065/RD=Stonebrook/STS=Street/HNO=311"},
			{"DeviceCircleDynamic1", "circle 42.5463 -73.2512 100"},
			{"DeviceCircleLocation", "circle 41.760537 -88.261914 50"},
			{"DeviceCircleWithConfidence", "circle 41.760537 -88.261914 50"},
			{"DeviceCivicLocation", "/country=US/A1=IL/A2=KANE/A3=AURORA/PRD=E/"
									"RD=NEW YORK/STS=ST/HNO=2106/PCN=AURORA"},
			{"DeviceDynamicOnly1", "refused: it holds no shape and no address"},
			{"DevicePointLocation", "point 41.772035 -88.473291"},
			{"PersonDeviceCivicCircleLocation",
					"circle 34.268544 -118.666519 50/country=US/A1=CA/A3=Simi "
					"Valley/PC=93063/RD=Kay/STS=Ave/HNO=1657"},
			{"RFC5491TupleArcBandLocation",
					"band -43.5723 153.2176 4148 3594 20 20"},
			{"RFC5491TupleCircleLocation", "circle 42.5463 -73.2512 850.24"},
			{"RFC5491TupleCivicLocation",
					"/country=US/A1=New York/A3=New "
					"York/PC=10027-0401/A6=Broadway/HNO=123"},
			{"RFC5491TupleEllipseLocation",
					"ellipse 42.5463 -73.2512 1275 670 43.2"},
			{"RFC5491TupleEllipsoidLocation",
					"ellipse 42.5463 -73.2512 7.7156 3.31 90"},
			{"RFC5491TuplePointLocation", "point 37.775 -122.419444"},
			{"RFC5491TuplePolygonCompactLocation", hexagon},
			{"RFC5491TuplePolygonLocation", hexagon},
			{"RFC5491TuplePrismLocation",
					"polygon 42.556844 -73.248157 42.656844 -73.248157 "
					"42.656844 -73.348157 42.556844 -73.348157"},
			{"RFC5491TupleSphereLocation", "circle 42.5463 -73.2512 850.24"},
			{"RFC6848CivicExtendedExample1",
					"/country=UK/A1=Devon/A3=Monkokehampton/RD=Deckport/"
					"STS=Cross"},
			{"RFC6848Figure7Example", "/country=US/A1=CA/A2=Sacramento/RD=I5"},
			{"RFC6848Figure8Example",
					"/country=US/A1=CA/A2=Sacramento/RD=Colorado/HNO=223"},
			{"RFC6848Section3.4Example", "/country=US/A1=CA"},
	};
	char path[64];

	for(size_t i = 0; i < EM_COUNT(files); i++) {
		snprintf(path, sizeof(path), "pidf/%s.xml", files[i][0]);
		assert_string_equal(reading_of(corpus_document(path)), files[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(all_eight_shapes_are_read),
			cmocka_unit_test(a_flawed_measure_leaves_a_simpler_shape),
			cmocka_unit_test(positions_are_read_as_peers_write_them),
			cmocka_unit_test(rings_are_read_as_peers_write_them),
			cmocka_unit_test(an_impossible_position_is_no_location),
			cmocka_unit_test(addresses_are_read_in_both_namespaces),
			cmocka_unit_test(a_device_ranks_before_a_tuple_and_a_person),
			cmocka_unit_test(
					a_failed_allocation_gives_the_next_best_location_or_a_refusal),
	};
	const struct CMUnitTest corpus_tests[] = {
			cmocka_unit_test(the_public_documents_are_read_correctly),
	};
	int failures = getenv("CORPUS")
						   ? cmocka_run_group_tests(corpus_tests, NULL, NULL)
						   : 0;

	return failures + cmocka_run_group_tests(tests, NULL, NULL);
}
