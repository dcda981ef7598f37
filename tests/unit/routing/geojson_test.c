#include "support/folders.h"

#define SQUARE BOX(10, 50, 11, 51)
#define WITH(properties) FEATURE(IS("psap", "a") "," properties, SQUARE)
#define CRS(name)                                      \
	"{\"crs\":{\"type\":\"name\",\"properties\":{" IS( \
			"name", name) "}},\"features\":[" AREA("a", SQUARE) "]}"

static const char *load(const char *text)
{
	return LOAD(PSAPS_CSV, "x.geojson", text);
}

TEST(every_way_to_write_an_area_reads_the_same)
{
	static const char *const texts[] = {AREA("a", SQUARE),
			COLLECTION(AREA("a", SQUARE)),
			"\xef\xbb\xbf /* exported */ " AREA("a", SQUARE) "\r\n",
			"{\"geometry\":{\"coordinates\":[" RING(
					10, 50, 11, 51) "],\"type\":\"Polygon\"},"
									"\"bbox\":[1,2,3,4],\"properties\":{"
									"\"PSAP\":\" a \"},\"type\":\"Feature\"}",
			AREA("a", BOX(11, 50, 10, 51)),
			AREA("a", POLYGON("[[10,50,7],[11,50,null],[11,50],[1.1e1,51,7,8],["
							  "\"10\",\"51\"],[10,50,7]]")),
			AREA("a", "{\"type\":\"GeometryCollection\",\"geometries\":[{"
					  "\"type\":\"Point\",\"coordinates\":[1,2]}," SQUARE
					  ",{\"type\":\"MultiLineString\",\"coordinates\":[" RING(
							  1, 1, 2, 2) "]}]}"),
			WITH("\"service\":null,\"Expire\":\"\",\"x\":{\"psap\":[\"b\"]},"
				 "\"ServiceNum\":\"911\",\"name\":[]"),
			CRS("urn:ogc:def:crs:OGC:1.3:CRS84"), CRS("EPSG:4326"),
			CRS("http://www.opengis.net/def/crs/EPSG/0/4258")};

	for(size_t i = 0; i < EM_COUNT(texts); i++) {
		assert_clean(load(texts[i]));
		assert_int_equal(loaded.dataset->summary.vertices, 4);
		assert_string_equal(AT("50.5 10.5"), "geodetic a");
	}
}

TEST(nena_properties_need_no_other_file)
{
	assert_warned(
			LOAD("psap.GeoJSON",
					COLLECTION(FEATURE(
							IS("ServiceURN", "urn:emergency:service:responder."
											 "police") "," IS("ServiceURI",
									"sip:police@psap.test"),
							BOX(10, 50, 10.6,
									50.6)) "," FEATURE(IS("ServiceURN",
															   "urn:emergency:"
															   "service:sos."
															   "psap") "," IS("ServiceURI",
															   "sip:one@psap."
															   "test") "," IS("DsplayName",
															   "County\\n911"),
							SQUARE) "," FEATURE(IS("serviceurn",
														"urn:nena:service:sos") "," IS("SERVICEURI",
														"tel:+12025550142"),
							BOX(11, 50, 12, 51)))),
			"psap.GeoJSON: feature 1: skipped: "
			"urn:emergency:service:responder.police is not a layer of PSAPs");
	assert_string_equal(decide("sos.police", "", POINT("50.5 10.5")),
			"geodetic sip:one@psap.test");
	assert_string_equal(loaded.decision.targets.items[0].name, "County 911");
	assert_string_equal(AT("50.5 11.5"), "geodetic tel:+12025550142");
	assert_int_equal(loaded.dataset->summary.pstn_targets, 1);
}

TEST(effective_and_expire_apply_at_call_time)
{
	assert_clean(
			LOAD_AREAS(WITH(IS("Expire", "2030-03-17T17:46:40Z")) "," FEATURE(
					IS("psap", "b") "," IS("effective",
							"2030-03-17T17:46:40Z") "," IS("expire",
							"2030-03-18"),
					SQUARE)));
	assert_string_equal(AT("50.5 10.5"), "geodetic b");
	assert_string_equal(AT("50.5 11.001"), "geodetic b");
	loaded.now--;
	assert_string_equal(
			decide("sos", "", CIRCLE("50.5 10.5", 50)), "geodetic a");
	loaded.now += 86400;
	assert_string_equal(AT("50.5 10.5"), "default");
}

static const char *load_time(const char *value)
{
	char text[512];

	snprintf(text, sizeof(text), WITH("\"Effective\":%s"), value);
	return load(text);
}

TEST(times_are_read_as_gis_tools_write_them)
{
	static const char *const noon[] = {"\"2030-01-31T12:00:00Z\"",
			"\"2030-01-31 12:00\"", "\"2030-01-31T13:30:00.250+01:30\"",
			"\"2030/01/31 07:00:00-05\"", "\"20300131T120000Z\"",
			"\"2030-01-31 12:00:00 UTC\"", "203001311200", "20300131120000",
			"1896091200000"};
	static const char *const bad[] = {"\"01/02/2030\"", "\"2030-02-30\"",
			"\"2030-01-31T25:00\"", "\"2030-01-31 12:00 CET\"",
			"\"2030-01-31 1:00 PM\"", "1901011200", "47514", "0"};

	for(size_t i = 0; i < EM_COUNT(noon); i++) {
		assert_clean(load_time(noon[i]));
		assert_int_equal(loaded.dataset->areas[0].effective, 1896091200);
	}
	assert_clean(load_time("946684800000"));
	assert_int_equal(loaded.dataset->areas[0].effective, 946684800);
	for(size_t i = 0; i < EM_COUNT(bad); i++) {
		assert_refused(load_time(bad[i]), "x.geojson: feature 1: Effective \"");
		assert_contains(
				loaded.problems.s, "is not a time like 2030-01-31T12:00:00Z");
	}
}

TEST(errors_name_the_feature_or_line_and_the_cause)
{
	static const char *const cases[][2] = {
			{COLLECTION(AREA("a", SQUARE) "," FEATURE(
					 IS("psap", "nrth") "," IS("name", "Up"), SQUARE)),
					"x.geojson: feature 2 (Up): unknown PSAP \"nrth\" "
					"(psaps.csv has \"north\")"},
			{AREA("sip:a b@psap.test", SQUARE), "x.geojson: feature 1: \"sip:a "
												"b@psap.test\" is not a sip:"},
			{AREA("x\\r\\ny", SQUARE),
					"x.geojson: feature 1: unknown PSAP \"x??y\""},
			{AREA("a\\u0000b", SQUARE), "x.geojson: feature 1: psap must be "
										"one text of at most 511 bytes"},
			{WITH(IS("PSAP", "b")),
					"x.geojson: feature 1: psap must be one text"},
			{WITH("\"service\":[\"sos.fire\"]"),
					"x.geojson: feature 1: service must be one text"},
			{WITH("\"Expire\":true"),
					"x.geojson: feature 1: Expire must be one text"},
			{AREA_FOR("fire", "a", SQUARE),
					"x.geojson: feature 1: service \"fire\" is no sos service"},
			{AREA("a", BOX(500000, 5400000, 500100, 5400100)),
					"x.geojson: feature 1: longitude 500000 and latitude "
					"5400000 are out of range: they look projected"},
			{AREA("a", BOX(34, -118, 35, -117)),
					"x.geojson: feature 1: longitude 34 and latitude -118 are "
					"out of range: latitude and longitude look swapped"},
			{AREA("a", BOX(190, 1, 191, 2)),
					"x.geojson: feature 1: longitude 190 and latitude 1 are "
					"out of range: longitudes run from -180 to 180"},
			{AREA("a", POLYGON("[10,50],[11,50],[11,51]")),
					"x.geojson: feature 1: its coordinates are not the rings"},
			{AREA("a", POLYGON("[[10,50],[11],[11,51]]")),
					"x.geojson: feature 1: its coordinates are not"},
			{AREA("a", POLYGON("[[10,50],[11,[]],[11,51]]")),
					"x.geojson: feature 1: its coordinates are not"},
			{AREA("a", POLYGON("[[10,50],[11,null],[11,51]]")),
					"x.geojson: feature 1: its coordinates are not"},
			{AREA("a", POLYGON("[[10,50],[1e999,50],[11,51]]")),
					"x.geojson: feature 1: its coordinates are not"},
			{"{\n\"features\":\n[}", "x.geojson:3: not valid JSON: "},
			{COLLECTION(AREA("a", SQUARE) ","),
					"x.geojson:1: not valid JSON after feature 1: "},
			{AREA("a", SQUARE) "\n" AREA("b", SQUARE),
					"x.geojson:2: not valid JSON after feature 1: parse error: "
					"trailing garbage"},
			{"[" AREA("a", SQUARE) "]",
					"x.geojson:1: this is JSON, but not GeoJSON's object"},
			{"{\"error\":404}", "x.geojson:1: this is JSON, but has no GeoJSON "
								"type or features"},
			{"{\"type\":\"Topology\"}", "x.geojson:1: this is TopoJSON"}};

	for(size_t i = 0; i < EM_COUNT(cases); i++)
		assert_refused(load(cases[i][0]), cases[i][1]);
}

TEST(a_flaw_is_a_warning_and_the_area_still_serves)
{
	static const char *const cases[][2] = {
			{AREA("a", POLYGON("[[10,50],[11,50],[11,51],[10,51]]")),
					"x.geojson: feature 1: ring 1 is not closed"},
			{AREA("a", POLYGON(RING(
							   10, 50, 11, 51) ",[[10,50],[11,51],[10,50]]")),
					"x.geojson: feature 1: ring 2 encloses nothing"},
			{AREA("a", POLYGON("[[1,1],[1,1]]," RING(10, 50, 11, 51))),
					"x.geojson: feature 1: ring 1 encloses nothing"},
			{AREA("a", POLYGON(RING(1, 1, 2, 2) "," RING(10, 50, 11, 51))),
					"x.geojson: feature 1: ring 2 is a hole but reaches "
					"outside its shell"},
			{AREA("a", POLYGON(RING(10.1, 50.1, 10.2, 50.2) "," RING(
							   10, 50, 11, 51))),
					"x.geojson: feature 1: ring 2 is a hole but"},
			{CRS("EPSG:4301"), "x.geojson: crs \"EPSG:4301\" is ignored: "
							   "positions are read as WGS 84"},
			{WITH(IS("Servce", "sos.fire")),
					"x.geojson: feature 1: property \"Servce\" is ignored; did "
					"you mean \"service\"?"},
			{WITH(IS("Expires", "2001-01-01")),
					"x.geojson: feature 1: property \"Expires\" is ignored; "
					"did you mean \"Expire\"?"},
			{COLLECTION(AREA("a", SQUARE) "," AREA("b", "null")),
					"x.geojson: feature 2: skipped: it has no polygon"},
			{COLLECTION(AREA("a",
					 SQUARE) ",{\"properties\":null,\"geometry\":" SQUARE "}"),
					"x.geojson: feature 2: skipped: it has no property psap or "
					"ServiceURI"},
			{COLLECTION(WITH(IS("Effective", "2031-01-01") "," IS(
					 "Expire", "2029-01-01")) "," AREA("a", SQUARE)),
					"x.geojson: feature 1: it expires before it takes effect"}};

	for(size_t i = 0; i < EM_COUNT(cases); i++) {
		assert_warned(load(cases[i][0]), cases[i][1]);
		assert_string_equal(AT("50.5 10.5"), "geodetic a");
		assert_true(loaded.dataset->areas[0].square_metres > 7e9);
	}
	assert_contains(load(AREA("a", POLYGON("[[1,1],[2,2],[3,3],[1,1]]"))),
			"warning: x.geojson: feature 1: skipped: none of its rings "
			"encloses anything");
	assert_int_equal(loaded.dataset->summary.areas, 0);
	assert_warned(load(COLLECTION("")), "x.geojson: it has no features");
}

TEST(a_file_cut_anywhere_is_refused)
{
	em_slice_t whole = EM_LITERAL(
			COLLECTION(AREA("a", SQUARE) "," WITH("\"x\":[null,true,-1.5e3]")));

	assert_clean(load(whole.s));
	for(size_t len = 1; len < whole.len; len++) {
		folder_write("x.geojson", (em_slice_t){whole.s, len});
		assert_refused(folder_load(NULL),
				"x.geojson:1: the JSON ends early; is the file truncated?");
	}
}

static const char *load_repeated(const char *open, const char *close,
		size_t count, const char *property, const char *quote)
{
	em_buffer_t value = {.allocator = &em_heap}, text = {.allocator = &em_heap};
	const char *problems;

	add_repeated(&value, open, count);
	add_repeated(&value, close, count);
	em_buffer_printf(
			&text, WITH("\"%s\":%s%s%s"), property, quote, value.s, quote);
	problems = load(text.s);
	em_buffer_free(&value);
	em_buffer_free(&text);
	return problems;
}

TEST(limits_are_kept)
{
	assert_clean(load_repeated("[", "]", 62, "x", ""));
	assert_refused(load_repeated("[", "]", 63, "x", ""),
			"x.geojson:1: it is nested more than 64 levels deep");
	assert_refused(load_repeated("[", "]", 100000, "x", ""),
			"x.geojson:1: it is nested more");
	assert_refused(load_repeated("x", "", 512, "service", "\""),
			"x.geojson: feature 1: service must be one text of at most 511 "
			"bytes");
	assert_clean(load_repeated("long", "text", 100000, "name", "\""));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(every_way_to_write_an_area_reads_the_same),
			cmocka_unit_test(nena_properties_need_no_other_file),
			cmocka_unit_test(effective_and_expire_apply_at_call_time),
			cmocka_unit_test(times_are_read_as_gis_tools_write_them),
			cmocka_unit_test(errors_name_the_feature_or_line_and_the_cause),
			cmocka_unit_test(a_flaw_is_a_warning_and_the_area_still_serves),
			cmocka_unit_test(a_file_cut_anywhere_is_refused),
			cmocka_unit_test(limits_are_kept),
	};

	return cmocka_run_group_tests(tests, NULL, folder_remove);
}
