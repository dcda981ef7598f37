/* Makes sound polygons of rings as people draw them. */
#include <math.h>

#include "engine/routing/geometry.h"
#include "engine/routing/load/feature.h"

/* An edge that spans more is taken to go the short way, over the antimeridian.
 */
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

/* In square metres; positive if it runs anticlockwise. */
static double signed_area(const em_point_t *ring, size_t count)
{
	em_box_t box = em_box_of(ring, count);
	double twice = 0;

	for(size_t i = 2; i < count; i++)
		twice += (ring[i - 1].lon - ring->lon) * (ring[i].lat - ring->lat)
				 - (ring[i].lon - ring->lon) * (ring[i - 1].lat - ring->lat);
	return twice / 2 * EM_METRES_PER_DEGREE * EM_METRES_PER_DEGREE
		   * cos((box.south + box.north) / 2 * EM_RADIANS_PER_DEGREE);
}

static void add_ring(em_loader_t *loader, em_area_t *area,
		em_polygon_t *polygon, const em_point_t *ring, size_t count)
{
	em_vector_t *vertices = &loader->tables[EM_TABLE_VERTICES];
	em_ring_t stored = {(uint32_t)vertices->count, (uint32_t)count + 1};
	em_point_t *copy = em_load_grow(loader, vertices, count + 1);
	em_ring_t *added = em_load_add(loader, EM_TABLE_RINGS);
	bool is_shell = !polygon->ring_count;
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

		if(rings[i].is_shell)
			polygon = count ? start_polygon(loader, area, ring, count) : NULL;
		else if(polygon && polygon->box.east > 180)
			move_past_180(ring, count);
		if(polygon && count)
			add_ring(loader, area, polygon, ring, count);
	}
}
