/* Point lookup, against GEOS's STRtree of prepared geometries. GEOS stops at
 * the first area that holds the point, and its points are made beforehand. */
#include <stdlib.h>

#include <geos_c.h>

#include "bench.h"

#define POINTS 200000
#define NODE_CAPACITY 10

typedef struct peer_polygon {
	GEOSGeometry *geometry;
	const GEOSPreparedGeometry *prepared;
	const em_area_t *area;
} peer_polygon_t;

typedef struct race {
	em_area_query_t query;
	em_point_t *points;
	GEOSGeometry **peer_points;
	GEOSSTRtree *tree;
} race_t;

typedef struct search {
	const GEOSGeometry *point;
	const em_area_t *found;
} search_t;

static size_t ours(const void *context, size_t item)
{
	const race_t *race = context;

	return (size_t)em_area_holding(&race->query, race->points[item]);
}

static void try_polygon(void *item, void *context)
{
	const peer_polygon_t *polygon = item;
	search_t *search = context;

	if(!search->found
			&& GEOSPreparedIntersects(polygon->prepared, search->point))
		search->found = polygon->area;
}

static size_t peer(const void *context, size_t item)
{
	const race_t *race = context;
	search_t search = {race->peer_points[item], NULL};

	GEOSSTRtree_query(race->tree, search.point, try_polygon, &search);
	return (size_t)search.found;
}

static peer_polygon_t copy_polygon(
		const em_dataset_t *dataset, const em_polygon_t *polygon)
{
	const em_ring_t *shell = &dataset->rings[polygon->first_ring];
	GEOSGeometry *geometry = GEOSGeom_createPolygon(
			GEOSGeom_createLinearRing(GEOSCoordSeq_copyFromBuffer(
					(const double *)&dataset->vertices[shell->first_vertex],
					shell->vertex_count, 0, 0)),
			NULL, 0);

	bench_require(geometry && polygon->ring_count == 1, "areas with no holes");
	return (peer_polygon_t){
			geometry, GEOSPrepare(geometry), &dataset->areas[polygon->area]};
}

void bench_point_lookup(const em_dataset_t *dataset)
{
	static GEOSGeometry *peer_points[POINTS];
	peer_polygon_t *polygons =
			calloc(dataset->polygon_count, sizeof(*polygons));
	race_t race = {bench_area_query(dataset), bench_points(dataset, POINTS),
			peer_points, NULL};

	bench_require(polygons, "memory");
	initGEOS(NULL, NULL);
	race.tree = GEOSSTRtree_create(NODE_CAPACITY);
	for(size_t i = 0; i < dataset->polygon_count; i++) {
		polygons[i] = copy_polygon(dataset, &dataset->polygons[i]);
		GEOSSTRtree_insert(race.tree, polygons[i].geometry, &polygons[i]);
	}
	/* This pass also lets GEOS build the indexes that it puts off. */
	for(size_t i = 0; i < POINTS; i++) {
		peer_points[i] = GEOSGeom_createPointFromXY(
				race.points[i].lon, race.points[i].lat);
		bench_require(ours(&race, i) == peer(&race, i), "the same area");
	}
	bench_race(ours, peer, &race, POINTS);

	GEOSSTRtree_destroy(race.tree);
	for(size_t i = 0; i < POINTS; i++)
		GEOSGeom_destroy(peer_points[i]);
	for(size_t i = 0; i < dataset->polygon_count; i++) {
		GEOSPreparedGeom_destroy(polygons[i].prepared);
		GEOSGeom_destroy(polygons[i].geometry);
	}
	finishGEOS();
	free(polygons);
	free(race.points);
}
