/* How much of a caller's shape lies in a polygon. It is measured along lines of
 * latitude: exactly along each, and to about a percent between them. */
#ifndef EM_OVERLAP_H
#define EM_OVERLAP_H

#include "engine/routing/model.h"

typedef struct em_outline {
	size_t count;
	em_point_t ring[EM_SHAPE_MAX_VERTICES];
	double lats[EM_SHAPE_MAX_VERTICES]; /* of the vertices, ascending */
	em_box_t box;
	double size; /* in square degrees of latitude */
} em_outline_t;

void em_outline_make(em_outline_t *outline, const em_shape_t *shape);

/* The share of the outline, moved east by shift degrees, that the polygon
 * holds. Each edge that is looked at costs one of *budget; once that is spent,
 * the measure gets coarse. */
double em_outline_share(const em_outline_t *outline, double shift,
		const em_dataset_t *dataset, const em_polygon_t *polygon, long *budget);

#endif
