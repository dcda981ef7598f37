#include "engine/location/shape.h"

#include <math.h>
#include <string.h>

#define RADIANS (M_PI / 180)
#define OVAL_VERTICES 32
/* The widest step along an arc, in degrees. */
#define ARC_STEP 12.0

/* A flat map around one point, true to WGS 84 there. */
typedef struct plane {
	em_point_t origin;
	double metres_per_lon, metres_per_lat;
} plane_t;

static plane_t plane_at(em_point_t origin)
{
	double cosine = cos(origin.lat * RADIANS), square = cosine * cosine;

	return (plane_t){origin, fmax(cosine * (111693.3 - 374.0 * square), 1),
			111692.8 - 1119.6 * square};
}

static double clamp(double value, double limit)
{
	return value > limit ? limit : value < -limit ? -limit : value;
}

static em_point_t plane_point(const plane_t *plane, double east, double north)
{
	return (em_point_t){
			plane->origin.lon + clamp(east / plane->metres_per_lon, 180),
			clamp(plane->origin.lat + north / plane->metres_per_lat, 90)};
}

static em_point_t plane_polar(const plane_t *plane, double metres, double angle)
{
	return plane_point(plane, metres * sin(angle * RADIANS),
			metres * cos(angle * RADIANS));
}

static double lon_near(double lon, double reference)
{
	return fabs(lon - reference) <= 180
				   ? lon
				   : reference + remainder(lon - reference, 360);
}

static em_point_t wrapped(em_point_t point)
{
	return (em_point_t){lon_near(point.lon, 0), point.lat};
}

/* False, with the mean of the vertices, if the ring has no usable area. */
static bool polygon_centre(em_point_t *centre, const em_shape_t *shape)
{
	em_point_t ring[EM_SHAPE_MAX_VERTICES], mean = {0, 0}, moment = {0, 0};
	size_t count = em_shape_outline(ring, shape);
	double area = 0, reach = 0;

	for(size_t i = 0; i < count; i++) {
		const em_point_t *next = &ring[(i + 1) % count];
		double x = ring[i].lon - ring[0].lon, y = ring[i].lat - ring[0].lat;
		double u = next->lon - ring[0].lon, v = next->lat - ring[0].lat;
		double cross = x * v - u * y;

		area += cross;
		moment.lon += (x + u) * cross;
		moment.lat += (y + v) * cross;
		mean.lon += x / (double)count;
		mean.lat += y / (double)count;
		reach = fmax(reach, x * x + y * y);
	}
	/* The halves of a ring that crosses itself cancel, which throws its centre
	 * far outside. */
	bool usable =
			fabs(area) > reach * 1e-6
			&& hypot(moment.lon, moment.lat) <= fabs(3 * area) * sqrt(reach);

	if(usable)
		mean = (em_point_t){moment.lon / (3 * area), moment.lat / (3 * area)};
	*centre = wrapped((em_point_t){shape->origin.lon + mean.lon,
			clamp(shape->origin.lat + mean.lat, 90)});
	return usable;
}

/* From the mast to the centre of area, along the middle of the opening. */
static double arc_band_offset(const em_shape_t *shape)
{
	double outer = shape->radius, inner = shape->minor;
	double half = shape->opening * RADIANS / 2;

	if(outer + inner <= 0)
		return 0;
	return 2 * (outer * outer + outer * inner + inner * inner)
		   / (3 * (outer + inner)) * (half > 0 ? sin(half) / half : 1);
}

em_point_t em_shape_centre(const em_shape_t *shape)
{
	em_point_t centre = shape->origin;

	if(shape->kind == EM_SHAPE_POLYGON) {
		polygon_centre(&centre, shape);
	} else if(shape->kind == EM_SHAPE_ARC_BAND) {
		plane_t plane = plane_at(shape->origin);

		centre = wrapped(plane_polar(&plane, arc_band_offset(shape),
				shape->angle + shape->opening / 2));
	}
	return centre;
}

static double polygon_uncertainty(const em_shape_t *shape)
{
	plane_t plane = plane_at(em_shape_centre(shape));
	double furthest = 0;

	for(size_t i = 0; i < shape->vertex_count; i++) {
		em_point_t vertex = shape->vertices[i];
		double east =
				(lon_near(vertex.lon, plane.origin.lon) - plane.origin.lon)
				* plane.metres_per_lon;
		double north = (vertex.lat - plane.origin.lat) * plane.metres_per_lat;

		furthest = fmax(furthest, east * east + north * north);
	}
	return sqrt(furthest);
}

/* The furthest point is one of the corners. */
static double arc_band_uncertainty(const em_shape_t *shape)
{
	double offset = arc_band_offset(shape), half = shape->opening * RADIANS / 2;

	return fmax(hypot(shape->radius * sin(half),
						shape->radius * cos(half) - offset),
			hypot(shape->minor * sin(half), shape->minor * cos(half) - offset));
}

double em_shape_uncertainty(const em_shape_t *shape)
{
	switch(shape->kind) {
		case EM_SHAPE_POINT:
			return 0;
		case EM_SHAPE_ARC_BAND:
			return arc_band_uncertainty(shape);
		case EM_SHAPE_POLYGON:
			return polygon_uncertainty(shape);
		default:
			return shape->radius;
	}
}

static size_t oval_outline(em_point_t *ring, const em_shape_t *shape)
{
	const double step_sin = sin(2 * M_PI / OVAL_VERTICES);
	const double step_cos = cos(2 * M_PI / OVAL_VERTICES);
	plane_t plane = plane_at(shape->origin);
	double minor =
			shape->kind == EM_SHAPE_CIRCLE ? shape->radius : shape->minor;
	double east = sin(shape->angle * RADIANS);
	double north = cos(shape->angle * RADIANS);
	double sine = 0, cosine = 1;

	for(size_t i = 0; i < OVAL_VERTICES; i++) {
		double along = shape->radius * cosine, across = minor * sine;
		double next_sine = sine * step_cos + cosine * step_sin;

		ring[i] = plane_point(&plane, along * east + across * north,
				along * north - across * east);
		cosine = cosine * step_cos - sine * step_sin;
		sine = next_sine;
	}
	return OVAL_VERTICES;
}

/* Out along the outer arc and back along the inner. A full band is one ring
 * too, cut open at its start angle. */
static size_t arc_band_outline(em_point_t *ring, const em_shape_t *shape)
{
	plane_t plane = plane_at(shape->origin);
	size_t steps = (size_t)fmin(fmax(ceil(shape->opening / ARC_STEP), 4), 30);
	size_t count = shape->minor > 0 ? 2 * steps + 2 : steps + 2;

	ring[count - 1] = shape->origin;
	for(size_t i = 0; i <= steps; i++) {
		double angle =
				shape->angle + shape->opening * (double)i / (double)steps;

		ring[i] = plane_polar(&plane, shape->radius, angle);
		if(shape->minor > 0)
			ring[count - 1 - i] = plane_polar(&plane, shape->minor, angle);
	}
	return count;
}

size_t em_shape_outline(
		em_point_t ring[EM_SHAPE_MAX_VERTICES], const em_shape_t *shape)
{
	switch(shape->kind) {
		case EM_SHAPE_POINT:
			ring[0] = shape->origin;
			return 1;
		case EM_SHAPE_ARC_BAND:
			return arc_band_outline(ring, shape);
		case EM_SHAPE_POLYGON:
			for(size_t i = 0; i < shape->vertex_count; i++)
				ring[i] = (em_point_t){lon_near(shape->vertices[i].lon,
											   shape->vertices[0].lon),
						shape->vertices[i].lat};
			return shape->vertex_count;
		default:
			return oval_outline(ring, shape);
	}
}

/* The square of the distance from a point to a segment, in degrees. */
static double deviation(em_point_t point, em_point_t from, em_point_t to)
{
	double x = point.lon - from.lon, y = point.lat - from.lat;
	double u = to.lon - from.lon, v = to.lat - from.lat;
	double length = u * u + v * v, along = x * u + y * v;

	along = along <= 0 ? 0 : along >= length ? 1 : along / length;
	x -= along * u;
	y -= along * v;
	return x * x + y * y;
}

/* Keeps adding the vertex that lies furthest from the outline so far (Douglas
 * and Peucker), so corners survive however unevenly the ring is sampled. */
static size_t thin_out(size_t *kept, const em_point_t *ring, size_t count)
{
	size_t kept_count = 1;

	kept[0] = 0;
	for(; kept_count < EM_SHAPE_MAX_VERTICES; kept_count++) {
		size_t best = 0, place = 0;
		double furthest = 0;

		for(size_t k = 1; k <= kept_count; k++) {
			size_t from = kept[k - 1], to = k < kept_count ? kept[k] : count;
			em_point_t end = ring[to < count ? to : 0];

			for(size_t i = from + 1; i < to; i++) {
				double distance = deviation(ring[i], ring[from], end);

				if(distance > furthest)
					furthest = distance, best = i, place = k;
			}
		}
		if(!best)
			break;
		memmove(kept + place + 1, kept + place,
				(kept_count - place) * sizeof(*kept));
		kept[place] = best;
	}
	return kept_count;
}

void em_shape_from_ring(em_shape_t *shape, em_point_t *ring, size_t count)
{
	size_t kept[EM_SHAPE_MAX_VERTICES];
	em_point_t centre;
	bool thinned;

	for(size_t i = 1; i < count; i++)
		ring[i].lon = lon_near(ring[i].lon, ring[0].lon);
	while(count > 1 && ring[count - 1].lon == ring[0].lon
			&& ring[count - 1].lat == ring[0].lat)
		count--;
	thinned = count > EM_SHAPE_MAX_VERTICES;
	*shape = (em_shape_t){.kind = EM_SHAPE_POLYGON,
			.origin = ring[0],
			.vertex_count = thinned ? thin_out(kept, ring, count) : count};
	for(size_t i = 0; i < shape->vertex_count; i++)
		shape->vertices[i] = wrapped(ring[thinned ? kept[i] : i]);
	if(!polygon_centre(&centre, shape)) {
		double radius = polygon_uncertainty(shape);

		*shape = (em_shape_t){
				.kind = radius > 0 ? EM_SHAPE_CIRCLE : EM_SHAPE_POINT,
				.origin = centre,
				.radius = radius};
	}
}
