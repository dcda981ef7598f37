/* Finds and measures the ground where something is true of some polygons. It
 * cuts a box into strips at every vertex, and each strip into patches at every
 * border, so that one point speaks for a whole patch. */
#ifndef EM_CLI_SURVEY_H
#define EM_CLI_SURVEY_H

#include "cli/terminal.h"
#include "engine/routing/geometry.h"

/* Anything narrower comes from rounded coordinates, and counts as nothing. */
#define EM_SLIVER_METRES 1.0

typedef struct em_border {
	const em_dataset_t *dataset;
	const em_polygon_t *polygon;
	double shift; /* the degrees east that bring it to the box */
} em_border_t;

typedef struct em_patch {
	em_point_t centre;
	double square_metres;
	double room; /* larger for one that makes a better example */
} em_patch_t;

/* Return false to stop the survey. */
typedef bool (*em_patch_visitor_t)(const em_patch_t *patch, void *context);
typedef bool (*em_point_test_t)(em_point_t point, void *context);

/* Adds the polygons whose boxes meet the box, across the antimeridian too. */
void em_borders_near(
		em_vector_t *borders, const em_dataset_t *dataset, em_box_t box);
bool em_border_holds(const em_border_t *border, em_point_t point);

/* False if the visitor stopped it. */
bool em_survey(em_box_t box, const em_vector_t *borders,
		em_patch_visitor_t visit, void *context);

/* Whether the test passes on all sides of a point: in a sliver it does not. */
bool em_is_true_around(em_point_t point, em_point_test_t test, void *context);

/* Adds a patch to a sum, which keeps the best example as its centre. */
void em_patch_add(em_patch_t *sum, const em_patch_t *patch);

#endif
