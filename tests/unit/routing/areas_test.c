/* Which area a point or a shape goes to. Positions are "lat lon". */
#include "engine/routing/areas.h"
#include "engine/routing/geometry.h"
#include "support/folders.h"

#define SHAPE(positions)                                                 \
	"<gml:Polygon><gml:exterior><gml:LinearRing><gml:posList>" positions \
	"</gml:posList></gml:LinearRing></gml:exterior></gml:Polygon>"
/* From longitude 10 to 20 on a thin strip, so a degree is a tenth of it. */
#define STRIP SHAPE("1.4 10 1.4 20 1.6 20 1.6 10")

static em_area_match_t match(const em_shape_t *shape)
{
	em_area_query_t query = {.dataset = loaded.dataset, .gap_metres = 500};

	em_service_chain_make(&query.services, loaded.dataset,
			&(em_service_t){EM_SERVICE_SOS, false});
	return em_area_of_shape(&query, shape);
}

TEST(a_point_goes_to_the_smallest_area_border_included)
{
	assert_clean(LOAD_AREAS(
			AREA("a", BOX(10, 50, 14, 54)) "," AREA("b", BOX(11, 51, 12, 52))));
	assert_string_equal(AT("51.5 11.5"), "geodetic b");
	assert_string_equal(AT("51 11.5"), "geodetic b");
	assert_string_equal(AT("52 12"), "geodetic b");
	assert_string_equal(AT("52.0000001 12"), "geodetic a");
	loaded.policy.gap_metres = 0;
	assert_string_equal(AT("54 14"), "geodetic a");
	assert_string_equal(AT("54 14.0000001"), "default");
}

TEST(file_order_breaks_ties)
{
	assert_clean(LOAD_AREAS(
			AREA("b", BOX(11, 50, 12, 51)) "," AREA("a", BOX(10, 50, 11, 51))));
	assert_string_equal(AT("50.5 11"), "geodetic b");
	assert_clean(LOAD(PSAPS_CSV, "2.geojson", AREA("a", BOX(10, 50, 11, 51)),
			"10.geojson",
			AREA("b", POLYGON("[[11,51],[11,50],[10,50],[10,50.3],[10,51],[11,"
							  "51]]"))));
	assert_string_equal(AT("50.5 10.5"), "geodetic b");
}

TEST(sizes_are_true_on_the_sphere)
{
	/* By the cosine of its middle latitude, a would seem smaller than its part.
	 */
	assert_clean(
			LOAD_AREAS(AREA("a", POLYGON("[[5,58],[12,58],[12,62],[5.01,"
										 "62],[5,80],[5,58]]")) "," AREA("b",
					BOX(5, 58, 11, 62)) "," AREA("c", BOX(0, -90, 90, 0))));
	assert_string_equal(AT("60 8"), "geodetic b");
	assert_about(
			loaded.dataset->areas[2].square_metres / 1e12, 510.066 / 8, 0.01);
}

TEST(a_hole_is_outside_but_its_border_is_inside)
{
	assert_clean(LOAD_AREAS(
			AREA("a", POLYGON(RING(10, 50, 13, 53) "," RING(11, 51, 12,
							  52))) "," AREA("b", BOX(5, 45, 20, 60))));
	assert_string_equal(AT("51.5 11.5"), "geodetic b");
	assert_string_equal(AT("51.5 11"), "geodetic a");
	assert_string_equal(
			decide("sos", "", CIRCLE("51.5 11.5", 9000)), "geodetic b");
	assert_string_equal(
			decide("sos", "", CIRCLE("51.5 11.01", 9000)), "geodetic b");
	assert_string_equal(
			decide("sos", "", CIRCLE("51.5 10.99", 9000)), "geodetic a");
}

TEST(the_antimeridian_is_no_border)
{
	assert_clean(LOAD_AREAS(AREA("a", BOX(179, 10, 180, 11)) "," AREA(
			"b", BOX(-180, 20, -179, 21))));
	assert_string_equal(AT("10.5 -180"), "geodetic a");
	assert_string_equal(AT("20.5 180"), "geodetic b");
	assert_string_equal(AT("10.5 -179.998"), "geodetic a");
	assert_string_equal(
			decide("sos", "", CIRCLE("20.5 179.95", 9000)), "geodetic b");
	assert_string_equal(AT("10.5 -179.9"), "default");
}

TEST(a_ring_may_cross_the_antimeridian_uncut)
{
	assert_warned(LOAD_AREAS(AREA("a", POLYGON(RING(178, 10, -178, 14) "," RING(
											   -179.5, 11, -179, 12)))),
			"areas.geojson: feature 1: a ring spans most of the globe");
	assert_string_equal(AT("13 179"), "geodetic a");
	assert_string_equal(AT("13 -179"), "geodetic a");
	assert_string_equal(AT("11.5 -179.25"), "default");
	assert_string_equal(AT("13 1"), "default");
	assert_clean(LOAD_AREAS(AREA("a", BOX(-180, -90, 180, 90))));
	assert_string_equal(AT("13 1"), "geodetic a");
	assert_string_equal(
			decide("sos", "", CIRCLE("90 180", 5000)), "geodetic a");
}

TEST(in_a_gap_the_nearest_area_serves)
{
	/* At this latitude 0.001 degrees of longitude are 56 m. */
	assert_clean(LOAD_AREAS(AREA("a", BOX(10, 59, 11, 61)) "," AREA(
			"b", BOX(11.01, 59, 12, 61))));
	assert_string_equal(AT("60 11.004"), "geodetic a");
	assert_contains(loaded.explanation.s, "222 m from areas.geojson feature 1");
	assert_string_equal(AT("60 11.006"), "geodetic b");
	assert_string_equal(AT("60 12.0088"), "geodetic b");
	assert_string_equal(AT("60 12.0092"), "default");
	assert_string_equal(
			decide("sos", "", CIRCLE("60 12.025", 1000)), "geodetic b");
	assert_string_equal(
			decide("sos", "", CIRCLE("60 12.028", 1000)), "default");
	loaded.policy.gap_metres = 6000;
	assert_string_equal(AT("60 12.1"), "geodetic b");
}

TEST(a_gap_is_bridged_only_when_no_area_holds_the_point)
{
	assert_clean(LOAD_AREAS(AREA("a", BOX(10, 50, 12, 51)) "," AREA_FOR(
			"sos.fire", "b", BOX(10, 50, 11, 51))));
	assert_string_equal(
			decide("sos.fire", "", POINT("50.5 11.001")), "geodetic a");
	assert_string_equal(
			decide("sos.fire", "", POINT("50.5 9.999")), "geodetic b");
	assert_string_equal(AT("50.5 9.999"), "geodetic a");
}

TEST(a_shape_goes_to_the_smallest_area_that_holds_half)
{
	assert_clean(LOAD_AREAS(AREA("a", BOX(5, 1, 25, 2)) "," AREA(
			"b", BOX(10, 1, 15.5, 2)) "," AREA("c", BOX(13, 1, 17.5, 2))));
	assert_string_equal(decide("sos", "", STRIP), "geodetic b");
	assert_contains(loaded.explanation.s, "55% in");
	assert_clean(LOAD_AREAS(
			AREA("a", BOX(5, 1, 25, 2)) "," AREA("b", BOX(10, 1, 15, 2))));
	assert_string_equal(decide("sos", "", STRIP), "geodetic b");
}

TEST(failing_that_the_largest_overlap_wins_wherever_the_centre_is)
{
	assert_clean(LOAD_AREAS(
			AREA("a", BOX(14, 1, 16, 2)) "," AREA("b", BOX(17, 1, 30, 2))));
	assert_string_equal(decide("sos", "", STRIP), "geodetic b");
	/* The parts of an area add up. */
	assert_clean(LOAD_AREAS(AREA("b", BOX(17, 1, 30, 2)) "," AREA(
			"a", "{\"type\":\"MultiPolygon\",\"coordinates\":[[" RING(
						 10, 1, 12, 2) "],[" RING(13, 1, 15, 2) "]]}")));
	assert_string_equal(decide("sos", "", STRIP), "geodetic a");
}

TEST(an_island_in_a_vague_shape_is_found)
{
	assert_clean(LOAD_AREAS(AREA("a", BOX(10, 10, 10.001, 10.001)) "," AREA(
			"b", BOX(11, 10, 11.002, 10.001))));
	assert_string_equal(
			decide("sos", "", CIRCLE("10 10", 900000)), "geodetic b");
}

TEST(a_sliver_that_crosses_a_shape_is_found)
{
	assert_clean(LOAD_AREAS(
			AREA("a", POLYGON("[[5,1.43],[30,1.43],[30,9],[29,9],[29,1.430001],"
							  "[5,1.430001],[5,1.43]]"))));
	assert_string_equal(decide("sos", "", STRIP), "geodetic a");
}

TEST(a_sub_service_needs_half_unless_it_is_alone)
{
	assert_clean(LOAD_AREAS(AREA("a", BOX(19, 1, 30, 2)) "," AREA_FOR(
			"sos.fire", "b", BOX(10, 1, 14, 2))));
	assert_string_equal(decide("sos.fire", "", STRIP), "geodetic a");
	assert_clean(LOAD_AREAS(AREA("a", BOX(10, 1, 20, 2)) "," AREA_FOR(
			"sos.fire", "b", BOX(1, 1, 16, 9))));
	assert_string_equal(decide("sos.fire", "", STRIP), "geodetic b");
	assert_clean(LOAD_AREAS(AREA("a", BOX(21, 1, 30, 2)) "," AREA_FOR(
			"sos.fire", "b", BOX(10, 1, 11, 2))));
	assert_string_equal(decide("sos.fire", "", STRIP), "geodetic b");
	assert_string_equal(decide("sos", "", STRIP), "default");
}

TEST(an_arc_band_is_not_where_its_mast_is)
{
	assert_clean(LOAD_AREAS(AREA("a", BOX(10, 50, 11.01, 51)) "," AREA(
			"b", BOX(11.01, 50, 12, 51))));
	assert_string_equal(
			decide("sos", "",
					"<gs:ArcBand>" POS(
							"50.5 11") "<gs:innerRadius>2000</"
									   "gs:innerRadius><gs:outerRadius>3000</"
									   "gs:outerRadius>"
									   "<gs:startAngle>60</"
									   "gs:startAngle><gs:openingAngle>60</"
									   "gs:openingAngle></gs:ArcBand>"),
			"geodetic b");
}

TEST(both_loops_of_a_ring_that_crosses_itself_count)
{
	LOAD_AREAS(AREA("a", POLYGON("[[10,1],[12,2],[12,1],[10,2],[10,1]]")));
	assert_string_equal(AT("1.5 10.2"), "geodetic a");
	assert_string_equal(AT("1.5 11.8"), "geodetic a");
	assert_string_equal(AT("1.9 11"), "default");
	assert_about(
			match(&(em_shape_t){.kind = EM_SHAPE_POLYGON,
						  .origin = {10, 1},
						  .vertex_count = 4,
						  .vertices = {{10, 1}, {12, 1}, {12, 2}, {10, 2}}})
					.share,
			0.5, 0.01);
}

TEST(a_ragged_coast_is_measured_too)
{
	em_buffer_t comb = {.allocator = &em_heap}, text = {.allocator = &em_heap};

	for(int tooth = 0; tooth < 1000; tooth++)
		em_buffer_printf(&comb,
				"[10.%03d,1],[10.%03d,3],[10.%03d25,3],[10.%03d25,1],", tooth,
				tooth, tooth, tooth);
	em_buffer_printf(
			&text, AREA("a", POLYGON("[%s[11,0.5],[10,0.5],[10,1]]")), comb.s);
	assert_clean(LOAD(PSAPS_CSV, "coast.geojson", text.s));
	assert_about(match(&(em_shape_t){.kind = EM_SHAPE_CIRCLE,
							   .origin = {10.5, 2},
							   .radius = 40000})
						 .share,
			0.25, 0.01);
	/* Its long edges do not blow up the index. */
	assert_in_range(loaded.dataset->summary.bytes, 1, 4000 * 32);
	em_buffer_free(&comb);
	em_buffer_free(&text);
}

TEST(a_shape_over_more_areas_than_are_measured_finds_the_largest)
{
	em_buffer_t text = {.allocator = &em_heap};

	em_buffer_printf(&text, "{\"features\":[");
	for(int x = 10; x < 50; x++)
		for(int y = 10; y < 50; y++)
			em_buffer_printf(&text,
					AREA("a", POLYGON("[[1.%d,1.%d],[1.%d9,1.%d],[1.%d,1.%d9],["
									  "1.%d,1.%d]]")) ",",
					x, y, x, y, x, y, x, y);
	em_buffer_printf(&text, AREA("b", BOX(1.6, 1.6, 1.62, 1.62)) "]}");
	assert_clean(LOAD(PSAPS_CSV, "many.geojson", text.s));
	assert_string_equal(
			decide("sos", "", CIRCLE("1.3 1.3", 200000)), "geodetic b");
	assert_string_equal(
			decide("sos", "", CIRCLE("1.3 1.3", 9000000)), "geodetic b");
	em_buffer_free(&text);
}

TEST(the_side_of_a_line_is_exact)
{
	em_point_t a = {12, 12}, b = {24, 24};

	for(int step = -3; step <= 3; step++)
		assert_int_equal(
				em_side_of(a, b, (em_point_t){0.75, 0.75 + step * 0x1p-53}),
				(step > 0) - (step < 0));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(a_point_goes_to_the_smallest_area_border_included),
			cmocka_unit_test(file_order_breaks_ties),
			cmocka_unit_test(sizes_are_true_on_the_sphere),
			cmocka_unit_test(a_hole_is_outside_but_its_border_is_inside),
			cmocka_unit_test(the_antimeridian_is_no_border),
			cmocka_unit_test(a_ring_may_cross_the_antimeridian_uncut),
			cmocka_unit_test(in_a_gap_the_nearest_area_serves),
			cmocka_unit_test(
					a_gap_is_bridged_only_when_no_area_holds_the_point),
			cmocka_unit_test(a_shape_goes_to_the_smallest_area_that_holds_half),
			cmocka_unit_test(
					failing_that_the_largest_overlap_wins_wherever_the_centre_is),
			cmocka_unit_test(an_island_in_a_vague_shape_is_found),
			cmocka_unit_test(a_sliver_that_crosses_a_shape_is_found),
			cmocka_unit_test(a_sub_service_needs_half_unless_it_is_alone),
			cmocka_unit_test(an_arc_band_is_not_where_its_mast_is),
			cmocka_unit_test(both_loops_of_a_ring_that_crosses_itself_count),
			cmocka_unit_test(a_ragged_coast_is_measured_too),
			cmocka_unit_test(
					a_shape_over_more_areas_than_are_measured_finds_the_largest),
			cmocka_unit_test(the_side_of_a_line_is_exact),
	};

	return cmocka_run_group_tests(tests, NULL, folder_remove);
}
