/* Questions about the polygons of a data set. As in GeoJSON, an edge is
 * straight in longitude and latitude. */
#ifndef EM_GEOMETRY_H
#define EM_GEOMETRY_H

#include "engine/routing/model.h"

#define EM_METRES_PER_DEGREE 111195.0
#define EM_RADIANS_PER_DEGREE 0.017453292519943295

typedef void (*em_polygon_visitor_t)(
		const em_polygon_t *polygon, void *context);

/* Visits the polygons whose boxes meet a box. */
void em_polygons_near(const em_dataset_t *dataset, const em_box_t *box,
		em_polygon_visitor_t visit, void *context);

static inline bool em_boxes_meet(const em_box_t *a, const em_box_t *b)
{
	return a->west <= b->east && b->west <= a->east && a->south <= b->north
		   && b->south <= a->north;
}

em_box_t em_box_of(const em_point_t *points, size_t count);

/* Widens a box by at least that distance on every side. */
em_box_t em_box_grown(em_box_t box, double metres);

/* The whole part of a value, kept within 0 to count - 1. */
static inline uint32_t em_step_at(double value, uint32_t count)
{
	if(value <= 0)
		return 0;
	return value < count ? (uint32_t)value : count - 1;
}

/* The band of a polygon that holds a latitude, or the nearest one. */
static inline uint32_t em_band_at(const em_polygon_t *polygon, double lat)
{
	return em_step_at((lat - polygon->box.south) * polygon->bands_per_degree,
			polygon->band_count);
}

/* The squares of a polygon's grid that a box reaches, or the nearest ones. */
typedef struct em_squares {
	uint32_t first_row, last_row;
	uint16_t columns; /* a bit for each */
} em_squares_t;

static inline em_squares_t em_squares_at(
		const em_polygon_t *polygon, const em_box_t *box)
{
	const em_box_t *own = &polygon->box;
	double across = polygon->grid.columns_per_degree;
	double up = polygon->grid.rows_per_degree;

	return (em_squares_t){
			em_step_at((box->south - own->south) * up, EM_GRID_SIZE),
			em_step_at((box->north - own->south) * up, EM_GRID_SIZE),
			(uint16_t)((2U << em_step_at(
								(box->east - own->west) * across, EM_GRID_SIZE))
					   - (1U << em_step_at((box->west - own->west) * across,
								  EM_GRID_SIZE)))};
}

/* The edges that may lie between two latitudes; some come more than once. */
typedef struct em_edges {
	const uint32_t *next, *end;
} em_edges_t;

static inline em_edges_t em_edges_between(const em_dataset_t *dataset,
		const em_polygon_t *polygon, double south, double north)
{
	const uint32_t *bands = dataset->bands + polygon->first_band;

	return (em_edges_t){dataset->band_edges + bands[em_band_at(polygon, south)],
			dataset->band_edges + bands[em_band_at(polygon, north) + 1]};
}

/* 1 if the point is left of the line from a to b, -1 if right, 0 if on it. */
int em_side_of(em_point_t a, em_point_t b, em_point_t point);

/* The border counts as inside. */
bool em_polygon_holds(const em_dataset_t *dataset, const em_polygon_t *polygon,
		em_point_t point);

/* The same with no help from the grid, which is built on it. */
bool em_edges_enclose(const em_dataset_t *dataset, const em_polygon_t *polygon,
		em_point_t point);

/* False only if the box lies wholly inside or wholly outside the polygon. */
bool em_border_may_cross(const em_dataset_t *dataset,
		const em_polygon_t *polygon, const em_box_t *box);

/* The metres from an unclosed ring, or one point, to the polygon's border;
 * more than limit if it is farther. Each pair of edges that is measured costs
 * one of *budget, and it stops when that is spent. */
double em_border_distance(const em_dataset_t *dataset,
		const em_polygon_t *polygon, const em_point_t *ring, size_t count,
		double limit, long *budget);

#endif
