/* Searches for the shape that costs the most: every kind, from 100 m to the
 * whole globe, inside the data and beside it. Prints the nanoseconds, the kind
 * and the radius of each. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"
#include "engine/routing/geometry.h"

#define PLACES 8
#define SIZES 19 /* each twice the last */
#define REPEATS 5

/* A star has the most crossings that a polygon can have. */
static em_shape_t shape_of(
		em_shape_kind_t kind, em_point_t origin, double metres)
{
	em_shape_t shape = {.kind = kind,
			.origin = origin,
			.radius = metres,
			.minor = metres * 0.9,
			.angle = 45,
			.opening = 360,
			.vertex_count = EM_SHAPE_MAX_VERTICES};

	for(size_t i = 0; i < shape.vertex_count; i++) {
		double reach =
				fmin(metres / EM_METRES_PER_DEGREE, 30) * (i % 2 ? 1 : 0.1);
		double turn = 0.01 + 2 * M_PI * (double)i / (double)shape.vertex_count;

		shape.vertices[i] = (em_point_t){
				origin.lon + reach * cos(turn), origin.lat + reach * sin(turn)};
	}
	return shape;
}

/* The least of several, or the worst would be the machine's worst moment. */
static double cost_of(const em_area_query_t *query, em_shape_t shape)
{
	double least = INFINITY;

	for(int i = 0; i < REPEATS; i++) {
		double start = bench_cpu_ns();

		em_area_of_shape(query, &shape);
		least = fmin(least, bench_cpu_ns() - start);
	}
	return least;
}

void bench_worst_shapes(const em_dataset_t *dataset)
{
	em_area_query_t query = bench_area_query(dataset);
	em_point_t *places = bench_points(dataset, PLACES);

	places[0].lat = dataset->nodes[dataset->node_count - 1].south - 1;
	for(em_shape_kind_t kind = EM_SHAPE_CIRCLE; kind <= EM_SHAPE_POLYGON;
			kind++)
		for(int size = 0; size < SIZES; size++)
			for(size_t i = 0; i < PLACES; i++)
				printf("%f %d %f\n",
						cost_of(&query,
								shape_of(kind, places[i], ldexp(100, size))),
						kind, ldexp(100, size));
	free(places);
}
