/* Which service area a point or a shape belongs to. */
#ifndef EM_AREAS_H
#define EM_AREAS_H

#include "engine/routing/services.h"

typedef struct em_area_query {
	const em_dataset_t *dataset;
	em_service_chain_t services;
	int64_t now;
	double gap_metres;
} em_area_query_t;

typedef struct em_area_match {
	const em_area_t *area; /* NULL if none serves */
	double share;		   /* of the shape that it holds; 0 across a gap */
	double gap_metres;
} em_area_match_t;

/* The work is bounded, whatever the shape. */
em_area_match_t em_area_of_shape(
		const em_area_query_t *query, const em_shape_t *shape);

/* The smallest area of the most specific service that holds the point. */
const em_area_t *em_area_holding(
		const em_area_query_t *query, em_point_t point);

#endif
