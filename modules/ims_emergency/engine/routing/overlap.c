#include "engine/routing/overlap.h"

#include <math.h>
#include <stdlib.h>

#include "engine/routing/geometry.h"

#define FINE_STRIPS 64
#define COARSE_STRIPS 4
#define MOST_SORTED 64

/* What is measured: the outline alone where there is no polygon. */
typedef struct scan {
	const em_outline_t *outline;
	double shift;
	const em_dataset_t *dataset;
	const em_polygon_t *polygon;
	long *budget;
} scan_t;

static int compare_doubles(const void *a, const void *b)
{
	double left = *(const double *)a, right = *(const double *)b;

	return (left > right) - (left < right);
}

static bool crosses(em_point_t a, em_point_t b, double lat)
{
	return (a.lat > lat) != (b.lat > lat);
}

static double crossing(em_point_t a, em_point_t b, double lat)
{
	return a.lon + (b.lon - a.lon) * (lat - a.lat) / (b.lat - a.lat);
}

static void insert_sorted(double *values, size_t count, double value)
{
	for(; count && values[count - 1] > value; count--)
		values[count] = values[count - 1];
	values[count] = value;
}

/* Where the outline meets a latitude, ascending: in, out, in, out. */
static size_t outline_crossings(double *lons, const scan_t *scan, double lat)
{
	const em_point_t *ring = scan->outline->ring;
	size_t count = 0;

	for(size_t i = 0, last = scan->outline->count - 1; i < scan->outline->count;
			last = i++)
		if(crosses(ring[last], ring[i], lat))
			insert_sorted(lons, count++,
					crossing(ring[last], ring[i], lat) + scan->shift);
	return count;
}

static double length_west_of(double lon, const double *lons, size_t count)
{
	double length = 0;

	for(size_t i = 0; i + 1 < count && lons[i] < lon; i += 2)
		length += (lon < lons[i + 1] ? lon : lons[i + 1]) - lons[i];
	return length;
}

/* Each crossing of the border leads in or out, as for em_polygon_holds(). Where
 * there are too many to sort, the direction of an edge tells which; that is the
 * same unless a ring crosses itself. */
static double length_inside(
		const scan_t *scan, double lat, const double *lons, size_t count)
{
	em_edges_t edges = em_edges_between(scan->dataset, scan->polygon, lat, lat);
	double whole = length_west_of(INFINITY, lons, count), by_direction = 0;
	double marks[MOST_SORTED], length = 0;
	bool ends_inside = false;
	size_t marked = 0;

	*scan->budget -= (edges.end - edges.next) + (long)scan->outline->count;
	for(; edges.next < edges.end; edges.next++) {
		const em_point_t *edge = &scan->dataset->vertices[*edges.next];
		double mark;

		if(!crosses(edge[0], edge[1], lat))
			continue;
		mark = length_west_of(crossing(edge[0], edge[1], lat), lons, count);
		by_direction += edge[0].lat < edge[1].lat ? mark : -mark;
		if(mark >= whole)
			ends_inside = !ends_inside;
		else if(mark > 0 && marked++ < MOST_SORTED)
			insert_sorted(marks, marked - 1, mark);
	}
	if(marked > MOST_SORTED)
		return fabs(by_direction);
	for(size_t i = 0; i < marked; i++)
		length = marks[i] - length;
	return ends_inside ? whole - length : length;
}

static double length_along(const scan_t *scan, double lat)
{
	double lons[EM_SHAPE_MAX_VERTICES];
	size_t count = outline_crossings(lons, scan, lat);

	return scan->polygon ? length_inside(scan, lat, lons, count)
						 : length_west_of(INFINITY, lons, count);
}

static double strip_size(const scan_t *scan, double south, double north)
{
	double middle = (south + north) / 2;

	if(north <= south)
		return 0;
	return length_along(scan, middle) * (north - south)
		   * cos(middle * EM_RADIANS_PER_DEGREE);
}

/* Fine strips also end at the outline's vertices, so that none can miss a thin
 * arm of it. */
static double measure(const scan_t *scan, double south, double north, bool fine)
{
	const em_outline_t *outline = scan->outline;
	int strips = fine ? FINE_STRIPS : COARSE_STRIPS;
	size_t vertex = fine ? 0 : outline->count;
	double size = 0, from = south;

	for(int strip = 1; strip <= strips; strip++) {
		double to = south + (north - south) * strip / strips;

		for(; vertex < outline->count && outline->lats[vertex] < to; vertex++) {
			size += strip_size(scan, from, outline->lats[vertex]);
			from = fmax(from, outline->lats[vertex]);
		}
		size += strip_size(scan, from, to);
		from = to;
	}
	return size;
}

void em_outline_make(em_outline_t *outline, const em_shape_t *shape)
{
	scan_t scan = {.outline = outline};

	outline->count = em_shape_outline(outline->ring, shape);
	outline->box = em_box_of(outline->ring, outline->count);
	for(size_t i = 0; i < outline->count; i++)
		outline->lats[i] = outline->ring[i].lat;
	qsort(outline->lats, outline->count, sizeof(double), compare_doubles);
	outline->size =
			measure(&scan, outline->box.south, outline->box.north, true);
}

double em_outline_share(const em_outline_t *outline, double shift,
		const em_dataset_t *dataset, const em_polygon_t *polygon, long *budget)
{
	scan_t scan = {outline, shift, dataset, polygon, budget};
	double south = fmax(outline->box.south, polygon->box.south);
	double north = fmin(outline->box.north, polygon->box.north);

	return fmin(1, measure(&scan, south, north, *budget > 0) / outline->size);
}
