/* Makes sound polygons of rings as people draw them. */
#include <math.h>

#include "engine/routing/geometry.h"
#include "engine/routing/load/feature.h"

/* An edge that spans more goes the short way, over the antimeridian. */
#define LONGEST_EDGE 270

static bool same_point(em_point_t a, em_point_t b)
{
	return a.lon == b.lon && a.lat == b.lat;
}

/* Drops repeated positions and the closing one. */
static size_t distinct_positions(em_point_t *ring, size_t count)
{
	size_t kept = 0;

	for(size_t i = 0; i < count; i++)
		if(!kept || !same_point(ring[kept - 1], ring[i]))
			ring[kept++] = ring[i];
	return kept - (kept > 1 && same_point(ring[0], ring[kept - 1]));
}

static bool encloses_anything(const em_point_t *ring, size_t count)
{
	for(size_t i = 2; i < count; i++)
		if(em_side_of(ring[0], ring[1], ring[i]))
			return true;
	return false;
}

/* RFC 7946 wants such a ring cut in two, but some files leave it whole. A box
 * around the whole world has long edges too; it does not become narrow. */
static bool is_over_antimeridian(const em_point_t *ring, size_t count)
{
	double west = 360, east = 0;
	bool has_jump = false;

	for(size_t i = 0, last = count - 1; i < count; last = i++) {
		double lon = ring[i].lon < 0 ? ring[i].lon + 360 : ring[i].lon;

		has_jump |= fabs(ring[i].lon - ring[last].lon) > LONGEST_EDGE;
		west = lon < west ? lon : west;
		east = lon > east ? lon : east;
	}
	return has_jump && east > west && east - west < 180;
}

static void move_past_180(em_point_t *ring, size_t count)
{
	for(size_t i = 0; i < count; i++)
		ring[i].lon += ring[i].lon < 0 ? 360 : 0;
}

/* On the sphere, in square metres; positive if it runs anticlockwise. Each edge
 * adds the strip between it and the latitude of the first position. */
static double signed_area(const em_point_t *ring, size_t count)
{
	double base = sin(ring->lat * EM_RADIANS_PER_DEGREE), sum = 0;

	for(size_t i = 0, last = count - 1; i < count; last = i++) {
		double middle =
				(ring[i].lat + ring[last].lat) / 2 * EM_RADIANS_PER_DEGREE;
		double half =
				(ring[i].lat - ring[last].lat) / 2 * EM_RADIANS_PER_DEGREE;
		double mean_sine =
				sin(middle)
				* (fabs(half) > 1e-3 ? sin(half) / half : 1 - half * half / 6);

		sum += (ring[last].lon - ring[i].lon) * (mean_sine - base);
	}
	return sum * EM_METRES_PER_DEGREE * EM_METRES_PER_DEGREE
		   / EM_RADIANS_PER_DEGREE;
}

static void add_ring(em_loader_t *loader, em_area_t *area,
		em_polygon_t *polygon, const em_point_t *ring, size_t count,
		bool is_shell)
{
	em_vector_t *vertices = &loader->tables[EM_TABLE_VERTICES];
	em_ring_t stored = {(uint32_t)vertices->count, (uint32_t)count + 1};
	em_point_t *copy = em_load_grow(loader, vertices, count + 1);
	em_ring_t *added = em_load_add(loader, EM_TABLE_RINGS);
	double size = signed_area(ring, count);

	if(!copy || !added)
		return;
	for(size_t i = 0; i < count; i++)
		copy[i] = ring[(size > 0) == is_shell ? i : count - 1 - i];
	copy[count] = copy[0];
	*added = stored;
	polygon->ring_count++;
	area->square_metres += is_shell ? fabs(size) : -fabs(size);
}

static em_polygon_t *start_polygon(
		em_loader_t *loader, em_area_t *area, em_point_t *shell, size_t count)
{
	em_polygon_t *polygon = em_load_add(loader, EM_TABLE_POLYGONS);

	if(!polygon)
		return NULL;
	if(is_over_antimeridian(shell, count)) {
		em_load_warning(loader,
				"a ring spans most of the globe; it is read as crossing the"
				" antimeridian");
		move_past_180(shell, count);
	}
	polygon->box = em_box_of(shell, count);
	polygon->area = (uint32_t)loader->tables[EM_TABLE_AREAS].count;
	polygon->first_ring = (uint32_t)loader->tables[EM_TABLE_RINGS].count;
	loader->header.crosses_antimeridian |= polygon->box.east > 180;
	area->polygon_count++;
	add_ring(loader, area, polygon, shell, count, true);
	return polygon;
}

/* Returns how many positions are left; 0 for a ring that is of no use. */
static size_t clean_ring(
		em_loader_t *loader, em_point_t *ring, size_t written, size_t number)
{
	bool is_closed = written && same_point(ring[0], ring[written - 1]);
	size_t count = distinct_positions(ring, written);

	if(!encloses_anything(ring, count)) {
		em_load_warning(
				loader, "ring %zu encloses nothing and is left out", number);
		return 0;
	}
	if(!is_closed)
		em_load_warning(
				loader, "ring %zu is not closed; its ends are joined", number);
	return count;
}

static bool box_holds(const em_box_t *outer, const em_box_t *inner)
{
	return outer->west <= inner->west && inner->east <= outer->east
		   && outer->south <= inner->south && inner->north <= outer->north;
}

/* Converters from shapefiles write islands as holes, or the shell last. Such a
 * ring stays in its polygon, where each ring that a ray crosses leads in or
 * out.
 */
static void add_hole(em_loader_t *loader, em_area_t *area,
		em_polygon_t *polygon, em_point_t *ring, size_t count, size_t number)
{
	em_box_t *box = &polygon->box, own;

	if(box->east > 180)
		move_past_180(ring, count);
	own = em_box_of(ring, count);
	if(box_holds(box, &own)) {
		add_ring(loader, area, polygon, ring, count, false);
		return;
	}
	em_load_warning(loader,
			"ring %zu is a hole but reaches outside its shell; that part counts"
			" as area",
			number);
	add_ring(loader, area, polygon, ring, count, !em_boxes_meet(box, &own));
	*box = (em_box_t){fmin(box->west, own.west), fmin(box->south, own.south),
			fmax(box->east, own.east), fmax(box->north, own.north)};
}

void em_polygons_add(
		em_loader_t *loader, em_area_t *area, em_feature_t *feature)
{
	const em_written_ring_t *rings = feature->rings.items;
	em_polygon_t *polygon = NULL;

	area->first_polygon = (uint32_t)loader->tables[EM_TABLE_POLYGONS].count;
	for(size_t i = 0; i < feature->rings.count; i++) {
		em_point_t *ring =
				(em_point_t *)feature->positions.items + rings[i].first;
		size_t count = clean_ring(loader, ring, rings[i].count, i + 1);

		polygon = rings[i].is_shell ? NULL : polygon;
		if(!count)
			continue;
		/* Where the shell was left out, the next ring takes its place. */
		if(polygon)
			add_hole(loader, area, polygon, ring, count, i + 1);
		else
			polygon = start_polygon(loader, area, ring, count);
	}
	area->square_metres = fabs(area->square_metres);
}
