/* The order of the sources, services, cells, lines and civic addresses. */
#include "support/folders.h"

#define ACCESS(value) "P-Access-Network-Info: " value "\r\n"
#define LTE(area_and_cell) \
	"3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=00101" area_and_cell
#define CELL ACCESS(LTE("00010000065"))
#define OTHER_CELL ACCESS(LTE("00090000009"))
#define WIFI "IEEE-802.11;i-wlan-node-id=00005e005301"
#define IN(name, value) "<" #name ">" value "</" #name ">"
#define TOWN CIVIC(IN(country, "DE") IN(A3, "Town"))
#define CIVIC_CSV(rows) "civic.csv", "country,a1,a2,a3,pc,psap,service\n" rows
#define CELLS_CSV(rows) \
	"cells.csv", "mcc,net,area,cell,psap,service,lon,lat,range\n" rows

static void load_every_source(void)
{
	assert_clean(
			LOAD(PSAPS_CSV, "areas.geojson", AREA("a", BOX(10, 50, 12, 52)),
					CIVIC_CSV("DE,,,Town,,b,\nDE,,,,,north,\n"),
					CELLS_CSV("1,1,1,101,c,,,,\n"), "lines.csv",
					"id,psap\n00:00:5E:00:53:01,north\n"));
}

static void set_order(const char *list)
{
	assert_true(em_policy_set_order(&loaded.policy, em_slice(list), NULL));
}

static void assert_default(const char *answer, const char *reason)
{
	assert_string_equal(answer, "default");
	assert_string_equal(loaded.decision.reason, reason);
}

static const char *address(const char *fields)
{
	char text[1024];

	snprintf(text, sizeof(text), CIVIC("%s"), fields);
	return decide("sos", "", text);
}

TEST(sources_are_tried_in_order)
{
	load_every_source();
	assert_string_equal(decide("sos", CELL, POINT("51 11") TOWN), "geodetic a");
	assert_null(loaded.decision.reason);
	assert_string_equal(decide("sos", CELL, POINT("41 11") TOWN), "civic b");
	assert_string_equal(loaded.decision.reason, "outside_areas");
	assert_string_equal(decide("sos", CELL, NULL), "cell c");
	assert_null(loaded.decision.reason);
	assert_string_equal(
			decide("sos", OTHER_CELL ACCESS(WIFI), NULL), "line north");
}

TEST(the_order_can_be_set)
{
	em_error_t error;

	load_every_source();
	set_order("Cell, civic,geodetic");
	assert_string_equal(decide("sos", CELL, POINT("51 11") TOWN), "cell c");
	assert_string_equal(
			decide("sos", ACCESS(WIFI), POINT("51 11") TOWN), "civic b");
	set_order("line,geodetic,cell");
	assert_string_equal(
			decide("sos", CELL ACCESS(WIFI), POINT("51 11")), "line north");
	assert_string_equal(decide("sos", "", TOWN), "default");
	assert_false(
			em_policy_set_order(&loaded.policy, em_slice("cell,lost"), &error));
	assert_string_equal(
			error.text, "\"lost\" is not geodetic, civic, cell or line");
	assert_false(
			em_policy_set_order(&loaded.policy, em_slice("cell,cell"), &error));
	assert_string_equal(error.text, "\"cell\" is listed twice");
	assert_false(em_policy_set_order(&loaded.policy, em_slice(" "), &error));
	assert_int_equal(loaded.policy.order_count, 3);
}

TEST(a_coarse_location_ranks_after_cell_and_line)
{
	load_every_source();
	assert_string_equal(
			decide("sos", CELL, CIRCLE("51 11", 10000)), "geodetic a");
	assert_string_equal(decide("sos", CELL, CIRCLE("51 11", 10001)), "cell c");
	assert_string_equal(
			decide("sos", OTHER_CELL, CIRCLE("51 11", 10001)), "geodetic a");
	assert_string_equal(
			decide("sos", CELL, CIVIC(IN(country, "DE"))), "cell c");
	assert_string_equal(
			decide("sos", OTHER_CELL, CIVIC(IN(country, "DE"))), "civic north");
	/* So does an address of which the data knows only the country. */
	assert_string_equal(
			decide("sos", CELL, CIVIC(IN(country, "DE") IN(A3, "Else"))),
			"cell c");
	loaded.policy.coarse_metres = 50;
	assert_string_equal(
			decide("sos", ACCESS(WIFI), CIRCLE("51 11", 51)), "line north");
}

TEST(each_fallback_has_its_reason)
{
	load_every_source();
	assert_default(decide("sos", "", NULL), "no_location");
	assert_default(AT("91 11"), "bad_location");
	assert_default(decide("sos", OTHER_CELL, POINT("41 11")), "outside_areas");
	assert_default(
			address(IN(country, "FR") IN(A3, "Town")), "unknown_address");
	assert_default(decide("sos", OTHER_CELL, NULL), "unknown_cell");
	assert_default(
			decide("sos", ACCESS("ADSL;dsl-location=x"), NULL), "unknown_line");
	LOAD("psaps.csv", "");
	assert_default(AT("51 11"), "no_data");
	assert_true(loaded.decision.has_position);
}

TEST(geolocation_routing_is_obeyed_only_on_request)
{
	load_every_source();
	assert_string_equal(
			decide("sos", "Geolocation-Routing: no\r\n", POINT("51 11")),
			"geodetic a");
	loaded.policy.obey_geolocation_routing = true;
	assert_string_equal(
			decide("sos", "Geolocation-Routing: yes\r\n", POINT("51 11")),
			"geodetic a");
	assert_string_equal(decide("sos", "Geolocation-Routing: no\r\n" CELL,
								POINT("51 11") TOWN),
			"cell c");
	assert_false(loaded.decision.has_position);
	assert_default(AT("51 11"), "routing_forbidden");
}

TEST(the_most_specific_service_wins_within_a_source)
{
	assert_clean(LOAD(PSAPS_CSV, "areas.geojson",
			COLLECTION(AREA("a", BOX(10, 50, 11, 51)) "," AREA_FOR("sos.ecall",
					"b",
					BOX(10, 50, 12,
							52)) "," AREA_FOR("URN:service:SOS.ecall.manual",
					"c", BOX(10, 50, 19, 59))),
			CELLS_CSV("1,1,1,101,a,,,,\n1,1,,,b,sos.fire,,,\n"),
			CIVIC_CSV("DE,,,Town,,a,\nDE,,,,,b,sos.fire\n"), "lines.csv",
			"id,psap,service\n00005e005301,a,\n00005e005301,b,sos.fire\n"));
	assert_string_equal(
			decide("sos.ecall.manual", "", POINT("50.5 10.5")), "geodetic c");
	assert_string_equal(decide("sos.ecall.automatic", "", POINT("50.5 10.5")),
			"geodetic b");
	assert_string_equal(
			decide("sos.ecallx", "", POINT("50.5 10.5")), "geodetic a");
	assert_string_equal(AT("55 15"), "default");
	assert_string_equal(decide("sos.fire.forest", CELL, NULL), "cell b");
	assert_string_equal(decide("sos.police", CELL, NULL), "cell a");
	assert_string_equal(decide("sos.fire", "", TOWN), "civic b");
	assert_string_equal(decide("sos.fire", ACCESS(WIFI), NULL), "line b");
	/* But not across sources. */
	assert_string_equal(
			decide("sos.fire", CELL, POINT("50.5 10.5")), "geodetic a");
}

TEST(plain_sos_outlasts_any_depth_of_sub_services)
{
	char service[64] = "sos", *end = service + strlen(service);
	em_buffer_t rows = {.allocator = &em_heap};

	em_buffer_printf(&rows, "mcc,net,psap,service\n1,1,a,\n");
	for(int depth = 0; depth < 12; depth++) {
		end = stpcpy(end, ".x");
		em_buffer_printf(&rows, "2,2,b,%s\n", service);
	}
	assert_clean(LOAD(PSAPS_CSV, "cells.csv", rows.s));
	assert_string_equal(decide(service, CELL, NULL), "cell a");
	em_buffer_free(&rows);
}

TEST(a_cell_widens_to_its_area_and_network)
{
	assert_clean(LOAD(PSAPS_CSV,
			CELLS_CSV("001,01,,,c,,,,\n1,1,1,,b,,,,\n1,1,1,101,a,,,,\n"
					  "1,1,1,102,,,30,30,\n1,1,16777215,68719476735,north,,,,"
					  "\n")));
	assert_string_equal(decide("sos", CELL, NULL), "cell a");
	assert_string_equal(
			decide("sos", ACCESS("3GPP-GERAN;cgi-3gpp=0010100010065"), NULL),
			"cell a");
	assert_string_equal(
			decide("sos", ACCESS(LTE("00010000007")), NULL), "cell b");
	assert_string_equal(
			decide("sos", ACCESS(LTE("00010000066")), NULL), "cell b");
	assert_false(loaded.decision.has_position);
	assert_string_equal(decide("sos", OTHER_CELL, NULL), "cell c");
	assert_string_equal(
			decide("sos",
					ACCESS("3GPP-NR;utran-cell-id-3gpp=00101FFFFFFfffffffff"),
					NULL),
			"cell north");
	assert_string_equal(
			decide("sos", ACCESS("3GPP-GERAN;cgi-3gpp=0010200010065"), NULL),
			"default");
}

TEST(a_row_leads_through_its_position_unless_it_names_a_psap)
{
	assert_clean(LOAD(PSAPS_CSV, "areas.geojson",
			COLLECTION(AREA("a", BOX(10, 50, 12, 52)) "," AREA_FOR(
					"sos.fire", "b", BOX(10, 50, 12, 52))),
			CELLS_CSV("1,1,1,101,,,11.99,51,3000\n1,1,9,9,c,,11,51,\n"),
			"lines.csv", "id,lon,lat\nport 7,11,51\n"));
	assert_string_equal(decide("sos", CELL, NULL), "cell a");
	assert_about(loaded.decision.position.lon, 11.99, 0);
	assert_about(loaded.decision.uncertainty, 3000, 0);
	assert_string_equal(decide("sos.fire", CELL, NULL), "cell b");
	assert_string_equal(decide("sos", OTHER_CELL, NULL), "cell c");
	assert_string_equal(
			decide("sos", ACCESS("ADSL;dsl-location=\"port 7\""), NULL),
			"line a");
	/* The caller's own position is the one that is passed on. */
	assert_string_equal(decide("sos", CELL, POINT("41 11")), "cell a");
	assert_about(loaded.decision.position.lat, 41, 0);
}

TEST(access_values_are_tried_by_trust)
{
	load_every_source();
	assert_string_equal(
			decide("sos",
					ACCESS(WIFI) ACCESS(LTE("00010000065") ";network-provided"),
					NULL),
			"cell c");
	assert_string_equal(decide("sos",
								"Cellular-Network-Info: " LTE(
										"00010000065") "\r\n" ACCESS(WIFI),
								NULL),
			"line north");
	assert_string_equal(decide("sos",
								"Cellular-Network-Info: " LTE(
										"00010000065") "\r\n" OTHER_CELL,
								NULL),
			"cell c");
}

TEST(the_finest_civic_rule_wins)
{
	assert_clean(LOAD(PSAPS_CSV,
			CIVIC_CSV(",,,,,north,\nDE,BY,Kreis,,,a,\nDE,,,Town,,b,\n"
					  "DE,BY,,Town,,sip:both@psap.test,\n,,,,01067,c,\n")));
	assert_string_equal(address(IN(country, "DE") IN(A1, "BY") IN(A2, "Kreis")
										IN(A3, "Else")),
			"civic a");
	assert_string_equal(
			address(IN(country, "DE") IN(A1, "NI") IN(A3, "Town")), "civic b");
	assert_string_equal(address(IN(country, "DE") IN(A1, "BY") IN(A2, "Kreis")
										IN(A3, "Town")),
			"civic sip:both@psap.test");
	assert_string_equal(
			address(IN(country, "DE") IN(A3, "Town") IN(PC, "01067")),
			"civic c");
	assert_string_equal(address(IN(A3, "Town")), "civic north");
}

TEST(a2_stands_in_for_a_missing_city_unless_a_rule_names_it)
{
	assert_clean(
			LOAD(PSAPS_CSV, CIVIC_CSV("US,,,Town,,a,\nUS,,,Both,,b,\nUS,,Both,,"
									  ",c,\nUS,,,Both,90001,north,\n")));
	assert_string_equal(address(IN(country, "US") IN(A2, "Town")), "civic a");
	assert_string_equal(
			address(IN(country, "US") IN(A2, "Town") IN(A3, "Else")),
			"default");
	assert_string_equal(address(IN(country, "US") IN(A2, "Both")), "civic c");
	assert_string_equal(
			address(IN(country, "US") IN(A2, "Both") IN(A3, "Both")),
			"civic b");
	assert_string_equal(
			address(IN(country, "US") IN(A2, "Both") IN(PC, "90001")),
			"civic north");
}

TEST(civic_matching_ignores_case_and_padding_in_any_script)
{
	static const char *const same[][2] = {{"München", "MÜNCHEN"},
			{"München", "Mu\u0308nchen"}, {"Gießen", "GIESSEN"},
			{"Βόλος", "ΒΌΛΟΣ"}, {"Київ", "КИЇВ"}, {"Diyarbakır", "DİYARBAKIR"},
			{" Bad  Tölz ", "\n bad\u00a0tölz\t"}, {"ｶﾜｻｷ", "カワサキ"}};
	char text[256];

	for(size_t i = 0; i < EM_COUNT(same); i++) {
		snprintf(text, sizeof(text), "a3,psap\n%s,a\n", same[i][0]);
		assert_clean(LOAD(PSAPS_CSV, "civic.csv", text));
		snprintf(text, sizeof(text), IN(A3, "%s"), same[i][1]);
		assert_string_equal(address(text), "civic a");
		assert_string_equal(address(IN(A3, "Munchen")), "default");
	}
	assert_clean(LOAD(PSAPS_CSV, CIVIC_CSV("gb,,,,SW1A 1AA,a,\n")));
	assert_string_equal(
			address(IN(country, "GB") IN(PC, "sw1a1aa")), "civic a");
	/* Each of these folds to 33 bytes. */
	assert_string_equal(
			address(IN(country, "GB") IN(PC, "SW1A1AA") IN(A3, "ﷺﷺﷺﷺﷺﷺﷺﷺﷺﷺ")),
			"civic a");
}

TEST(the_explanation_has_a_line_for_each_source)
{
	load_every_source();
	decide("sos", OTHER_CELL, CIRCLE("51 11", 20000) CIVIC(IN(A3, "Else")));
	assert_string_equal(loaded.explanation.s,
			"geodetic: coarse, so it is tried last\n"
			"civic: no rule matches\n"
			"cell: 001-01 area 9 cell 9: no row leads to a PSAP\n"
			"geodetic: circle 51.000000,11.000000 within 20000 m, 100% in"
			" areas.geojson feature 1: PSAP a for urn:service:sos\n");
	decide("sos", ACCESS(WIFI), NULL);
	assert_string_equal(loaded.explanation.s,
			"geodetic: none\ncivic: none\n"
			"line: 00005e005301: lines.csv:2 gives PSAP north for "
			"urn:service:sos\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(sources_are_tried_in_order),
			cmocka_unit_test(the_order_can_be_set),
			cmocka_unit_test(a_coarse_location_ranks_after_cell_and_line),
			cmocka_unit_test(each_fallback_has_its_reason),
			cmocka_unit_test(geolocation_routing_is_obeyed_only_on_request),
			cmocka_unit_test(the_most_specific_service_wins_within_a_source),
			cmocka_unit_test(plain_sos_outlasts_any_depth_of_sub_services),
			cmocka_unit_test(a_cell_widens_to_its_area_and_network),
			cmocka_unit_test(
					a_row_leads_through_its_position_unless_it_names_a_psap),
			cmocka_unit_test(access_values_are_tried_by_trust),
			cmocka_unit_test(the_finest_civic_rule_wins),
			cmocka_unit_test(
					a2_stands_in_for_a_missing_city_unless_a_rule_names_it),
			cmocka_unit_test(
					civic_matching_ignores_case_and_padding_in_any_script),
			cmocka_unit_test(the_explanation_has_a_line_for_each_source),
	};

	return cmocka_run_group_tests(tests, NULL, folder_remove);
}
