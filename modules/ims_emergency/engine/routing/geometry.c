#include "engine/routing/geometry.h"

#include <float.h>
#include <math.h>

/* Deep enough for 2^32 polygons. */
#define STACK_SIZE (12 * EM_RTREE_FANOUT)

static double smaller(double a, double b)
{
	return a < b ? a : b;
}

static double larger(double a, double b)
{
	return a > b ? a : b;
}

void em_polygons_near(const em_dataset_t *dataset, const em_box_t *box,
		em_polygon_visitor_t visit, void *context)
{
	const em_rtree_node_t *stack[STACK_SIZE];
	size_t depth = 0;

	if(dataset->node_count)
		stack[depth++] = &dataset->nodes[dataset->node_count - 1];
	while(depth) {
		const em_rtree_node_t *node = stack[--depth];
		const em_rtree_node_t *child = dataset->nodes + node->first;

		if(!node->child_count) {
			if(em_boxes_meet(&dataset->polygons[node->first].box, box))
				visit(&dataset->polygons[node->first], context);
			continue;
		}
		/* Written without a branch, which could not be predicted. */
		for(uint32_t i = 0; i < node->child_count; i++, child++) {
			stack[depth] = child;
			depth += (child->west <= box->east) & (box->west <= child->east)
					 & (child->south <= box->north)
					 & (box->south <= child->north);
		}
	}
}

em_box_t em_box_of(const em_point_t *points, size_t count)
{
	em_box_t box = {points->lon, points->lat, points->lon, points->lat};

	for(size_t i = 1; i < count; i++)
		box = (em_box_t){smaller(box.west, points[i].lon),
				smaller(box.south, points[i].lat),
				larger(box.east, points[i].lon),
				larger(box.north, points[i].lat)};
	return box;
}

em_box_t em_box_grown(em_box_t box, double metres)
{
	/* A degree of latitude is up to 0.6% shorter than the mean. */
	double height = metres * 1.01 / EM_METRES_PER_DEGREE;
	double nearest_pole = larger(fabs(box.south), fabs(box.north)) + height;
	double width = 180;

	if(nearest_pole < 90)
		width = smaller(
				180, height / cos(nearest_pole * EM_RADIANS_PER_DEGREE));
	return (em_box_t){box.west - width, box.south - height, box.east + width,
			box.north + height};
}

/* Kahan's way to a difference of products, which keeps its sign. */
static int exact_side(em_point_t a, em_point_t b, em_point_t point)
{
	long double ax = (long double)a.lon - point.lon;
	long double ay = (long double)a.lat - point.lat;
	long double bx = (long double)b.lon - point.lon;
	long double by = (long double)b.lat - point.lat;
	long double rounded = ay * bx;
	long double cross = fmal(ax, by, -rounded) + fmal(-ay, bx, rounded);

	return (cross > 0) - (cross < 0);
}

int em_side_of(em_point_t a, em_point_t b, em_point_t point)
{
	double left = (a.lon - point.lon) * (b.lat - point.lat);
	double right = (a.lat - point.lat) * (b.lon - point.lon);

	if(fabs(left - right) > 4 * DBL_EPSILON * (fabs(left) + fabs(right)))
		return left > right ? 1 : -1;
	return exact_side(a, b, point);
}

bool em_edges_enclose(const em_dataset_t *dataset, const em_polygon_t *polygon,
		em_point_t point)
{
	em_edges_t edges = em_edges_between(dataset, polygon, point.lat, point.lat);
	bool inside = false;

	for(; edges.next < edges.end; edges.next++) {
		em_point_t a = dataset->vertices[*edges.next];
		em_point_t b = dataset->vertices[*edges.next + 1];
		int side;

		if((int)(point.lat < smaller(a.lat, b.lat))
				| (int)(point.lat > larger(a.lat, b.lat))
				| (int)(point.lon > larger(a.lon, b.lon)))
			continue;
		if(point.lon < smaller(a.lon, b.lon))
			side = a.lat < b.lat ? 1 : -1;
		else if(!(side = em_side_of(a, b, point)))
			return true;
		/* Counts the edges that a ray to the east crosses. */
		inside ^= (a.lat > point.lat) != (b.lat > point.lat)
				  && (side > 0) == (a.lat < b.lat);
	}
	return inside;
}

bool em_polygon_holds(const em_dataset_t *dataset, const em_polygon_t *polygon,
		em_point_t point)
{
	em_box_t box = {point.lon, point.lat, point.lon, point.lat};
	em_squares_t square = em_squares_at(polygon, &box);

	if(!em_boxes_meet(&polygon->box, &box))
		return false;
	if(polygon->grid.rows[square.first_row].border & square.columns)
		return em_edges_enclose(dataset, polygon, point);
	return polygon->grid.rows[square.first_row].inside & square.columns;
}

static bool edge_meets(const em_point_t *edge, const em_box_t *box)
{
	em_box_t own = em_box_of(edge, 2);

	return em_boxes_meet(&own, box);
}

/* A long diagonal edge has a large box, but may pass this one by. */
static bool line_misses(const em_point_t *edge, const em_box_t *box)
{
	int sides =
			em_side_of(edge[0], edge[1], (em_point_t){box->west, box->south})
			+ em_side_of(edge[0], edge[1], (em_point_t){box->east, box->south})
			+ em_side_of(edge[0], edge[1], (em_point_t){box->east, box->north})
			+ em_side_of(edge[0], edge[1], (em_point_t){box->west, box->north});

	return sides == 4 || sides == -4;
}

bool em_border_may_cross(const em_dataset_t *dataset,
		const em_polygon_t *polygon, const em_box_t *box)
{
	em_squares_t squares = em_squares_at(polygon, box);
	unsigned border = 0;
	em_edges_t edges;

	for(uint32_t row = squares.first_row; row <= squares.last_row; row++)
		border |= polygon->grid.rows[row].border;
	if(!(border & squares.columns))
		return false;
	edges = em_edges_between(dataset, polygon, box->south, box->north);
	for(; edges.next < edges.end; edges.next++)
		if(edge_meets(&dataset->vertices[*edges.next], box)
				&& !line_misses(&dataset->vertices[*edges.next], box))
			return true;
	return false;
}

/* In squared degrees of latitude; a degree of longitude is squeeze as long. */
static double squared_distance(
		em_point_t point, em_point_t a, em_point_t b, double squeeze)
{
	double dx = (b.lon - a.lon) * squeeze, dy = b.lat - a.lat;
	double x = (point.lon - a.lon) * squeeze, y = point.lat - a.lat;
	double length = dx * dx + dy * dy;
	double along =
			length > 0 ? larger(0, smaller(1, (x * dx + y * dy) / length)) : 0;

	x -= along * dx;
	y -= along * dy;
	return x * x + y * y;
}

static bool parts(em_point_t a, em_point_t b, em_point_t one, em_point_t other)
{
	return em_side_of(a, b, one) * em_side_of(a, b, other) < 0;
}

/* Of edges that do not cross, the nearest points include a vertex. Each vertex
 * starts one edge, so the starts are enough. */
static double edge_to_ring(const em_point_t *edge, const em_point_t *ring,
		size_t count, double squeeze)
{
	double best = INFINITY;

	for(size_t i = 0, last = count - 1; i < count; last = i++) {
		if(count > 1 && parts(edge[0], edge[1], ring[last], ring[i])
				&& parts(ring[last], ring[i], edge[0], edge[1]))
			return 0;
		best = smaller(best,
				smaller(squared_distance(ring[i], edge[0], edge[1], squeeze),
						squared_distance(
								edge[0], ring[last], ring[i], squeeze)));
	}
	return best;
}

double em_border_distance(const em_dataset_t *dataset,
		const em_polygon_t *polygon, const em_point_t *ring, size_t count,
		double limit, long *budget)
{
	em_box_t reach = em_box_grown(em_box_of(ring, count), limit);
	em_edges_t edges =
			em_edges_between(dataset, polygon, reach.south, reach.north);
	double best = INFINITY;

	for(; *budget > 0 && edges.next != edges.end; edges.next++) {
		const em_point_t *edge = &dataset->vertices[*edges.next];
		double lat = larger(reach.south, smaller(reach.north, edge->lat));

		--*budget;
		if(!edge_meets(edge, &reach))
			continue;
		*budget -= (long)count;
		best = smaller(best, edge_to_ring(edge, ring, count,
									 cos(lat * EM_RADIANS_PER_DEGREE)));
	}
	return sqrt(best) * EM_METRES_PER_DEGREE;
}
