#include <math.h>

#include "engine/location/shape.h"
#include "support/documents.h"

/* At 60 degrees north on WGS 84, from published tables. */
#define METRES_PER_LAT 111412.0
#define METRES_PER_LON 55800.0

static const em_point_t mast = {10, 60};

static em_point_t metres_from(em_point_t origin, em_point_t point)
{
	return (em_point_t){(point.lon - origin.lon) * METRES_PER_LON,
			(point.lat - origin.lat) * METRES_PER_LAT};
}

static double outline_area(const em_shape_t *shape)
{
	em_point_t ring[EM_SHAPE_MAX_VERTICES];
	size_t count = em_shape_outline(ring, shape);
	double twice = 0;

	for(size_t i = 0; i < count; i++) {
		em_point_t a = metres_from(mast, ring[i]);
		em_point_t b = metres_from(mast, ring[(i + 1) % count]);

		twice += a.lon * b.lat - b.lon * a.lat;
	}
	return fabs(twice) / 2;
}

TEST(an_ellipse_turns_clockwise_from_north)
{
	em_shape_t shape = {.kind = EM_SHAPE_ELLIPSE,
			.origin = mast,
			.radius = 1000,
			.minor = 100,
			.angle = 30};
	em_point_t ring[EM_SHAPE_MAX_VERTICES];

	em_shape_outline(ring, &shape);
	assert_about(metres_from(mast, ring[0]).lon, 500, 1);
	assert_about(metres_from(mast, ring[0]).lat, 866, 1);
	assert_about(outline_area(&shape) / (M_PI * 1000 * 100), 1, 0.01);
	assert_about(em_shape_uncertainty(&shape), 1000, 0);
}

/* The outline, taken as a polygon, is a second way to the same figures. */
TEST(arc_bands_agree_with_their_outlines)
{
	uint64_t seed = 1;

	for(int i = 0; i < 2000; i++) {
		em_shape_t polygon, band = {.kind = EM_SHAPE_ARC_BAND,
									.origin = mast,
									.radius = 1000};
		em_point_t ring[EM_SHAPE_MAX_VERTICES], gap;

		band.minor = i % 4 ? random_between(&seed, 1, 990) : 0;
		band.angle = random_between(&seed, 0, 360);
		band.opening = i % 7 ? random_between(&seed, 1, 360) : 360;
		assert_about(outline_area(&band) / (M_PI * band.opening / 360)
							 / (1e6 - band.minor * band.minor),
				1, 0.01);
		em_shape_from_ring(&polygon, ring, em_shape_outline(ring, &band));
		gap = metres_from(em_shape_centre(&band), em_shape_centre(&polygon));
		assert_about(hypot(gap.lon, gap.lat), 0, 5);
		assert_about(
				em_shape_uncertainty(&band), em_shape_uncertainty(&polygon), 5);
	}
}

TEST(a_polygon_may_span_the_antimeridian)
{
	em_point_t ring[EM_SHAPE_MAX_VERTICES] = {
			{179, 1}, {-177, 1}, {-177, 3}, {179, 3}, {179, 1}};
	em_shape_t shape;

	em_shape_from_ring(&shape, ring, 5);
	assert_about(em_shape_centre(&shape).lon, -179, 1e-9);
	assert_about(em_shape_centre(&shape).lat, 2, 1e-9);
	assert_about(shape.vertices[1].lon, -177, 0);
	assert_int_equal(em_shape_outline(ring, &shape), 4);
	assert_about(ring[1].lon, 183, 0);
}

TEST(a_ring_without_area_becomes_a_point_or_a_circle)
{
	em_point_t same[] = {mast, mast, mast};
	em_point_t crossed[] = {{10, 60}, {10.02, 60.01}, {10.02, 60}, {10, 60.01}};
	em_shape_t shape;

	em_shape_from_ring(&shape, same, EM_COUNT(same));
	assert_int_equal(shape.kind, EM_SHAPE_POINT);
	em_shape_from_ring(&shape, crossed, EM_COUNT(crossed));
	assert_int_equal(shape.kind, EM_SHAPE_CIRCLE);
	assert_about(shape.origin.lon, 10.01, 1e-9);
	assert_about(shape.radius, hypot(558, 557), 1);
}

TEST(thinning_keeps_corners_that_few_vertices_describe)
{
	static em_point_t ring[5002];
	em_shape_t shape;

	for(int i = 0; i < 5000; i++)
		ring[i] = (em_point_t){10 + i * 2e-5, 60 + (i % 2) * 1e-6};
	ring[5000] = (em_point_t){10.1, 60.1};
	ring[5001] = (em_point_t){10, 60.1};
	em_shape_from_ring(&shape, ring, EM_COUNT(ring));
	assert_int_equal(shape.vertex_count, EM_SHAPE_MAX_VERTICES);
	assert_about(
			outline_area(&shape) / (0.01 * METRES_PER_LAT * METRES_PER_LON), 1,
			0.001);
}

TEST(a_huge_shape_at_a_pole_stays_on_the_map)
{
	em_shape_t shape = {
			.kind = EM_SHAPE_CIRCLE, .origin = {0, 90}, .radius = 2e7};
	em_point_t ring[EM_SHAPE_MAX_VERTICES];

	for(size_t i = em_shape_outline(ring, &shape); i--;) {
		assert_about(ring[i].lat, 0, 90);
		assert_about(ring[i].lon, 0, 180);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(an_ellipse_turns_clockwise_from_north),
			cmocka_unit_test(arc_bands_agree_with_their_outlines),
			cmocka_unit_test(a_polygon_may_span_the_antimeridian),
			cmocka_unit_test(a_ring_without_area_becomes_a_point_or_a_circle),
			cmocka_unit_test(thinning_keeps_corners_that_few_vertices_describe),
			cmocka_unit_test(a_huge_shape_at_a_pole_stays_on_the_map),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
