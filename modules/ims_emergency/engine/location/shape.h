/* Where a caller may be: the RFC 5491 shapes, flattened to two dimensions. */
#ifndef EM_SHAPE_H
#define EM_SHAPE_H

#include <stdbool.h>
#include <stddef.h>

/* A longer ring is thinned out to this many vertices. */
#define EM_SHAPE_MAX_VERTICES 64

/* WGS 84 degrees. */
typedef struct em_point {
	double lon;
	double lat;
} em_point_t;

typedef enum em_shape_kind {
	EM_SHAPE_POINT,
	EM_SHAPE_CIRCLE,  /* Sphere too */
	EM_SHAPE_ELLIPSE, /* Ellipsoid too */
	EM_SHAPE_ARC_BAND,
	EM_SHAPE_POLYGON /* Prism too */
} em_shape_kind_t;

/* Lengths are metres; angles are degrees clockwise from north. */
typedef struct em_shape {
	em_shape_kind_t kind;
	em_point_t origin;	 /* the centre, an arc band's mast, or vertex 0 */
	double radius;		 /* also the semi-major axis and the outer radius */
	double minor;		 /* the semi-minor axis or the inner radius */
	double angle;		 /* orientation or start angle */
	double opening;		 /* of an arc band */
	size_t vertex_count; /* of a polygon; the ring is not closed */
	em_point_t vertices[EM_SHAPE_MAX_VERTICES];
} em_shape_t;

/* Makes a polygon of a ring, closed or not. One that has no area becomes a
 * point or a circle. Needs count > 0, and rewrites the ring's longitudes. */
void em_shape_from_ring(em_shape_t *shape, em_point_t *ring, size_t count);

/* The centre of area. For an arc band that is not the mast. */
em_point_t em_shape_centre(const em_shape_t *shape);

/* The radius, in metres, of a circle about the centre that holds the shape. */
double em_shape_uncertainty(const em_shape_t *shape);

/* Writes the shape as one unclosed ring, of either winding, and returns its
 * vertex count: 1 for a point. Longitudes run on past 180 rather than jump. */
size_t em_shape_outline(
		em_point_t ring[EM_SHAPE_MAX_VERTICES], const em_shape_t *shape);

#endif
