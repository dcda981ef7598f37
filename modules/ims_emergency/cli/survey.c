#include "cli/survey.h"

#include <math.h>
#include <stdlib.h>

#define SLIVER_DEGREES (EM_SLIVER_METRES / EM_METRES_PER_DEGREE)
/* Borders also cross between vertices, so no strip may be very tall. */
#define FEWEST_STRIPS 64

typedef struct gathering {
	em_vector_t *borders;
	em_border_t next;
} gathering_t;

typedef struct survey {
	em_box_t box;
	const em_border_t *borders, *end;
	em_patch_visitor_t visit;
	void *context;
	em_vector_t lats, lons;
} survey_t;

static void gather(const em_polygon_t *polygon, void *context)
{
	gathering_t *gathering = context;

	gathering->next.polygon = polygon;
	em_list_add(gathering->borders, &gathering->next);
}

void em_borders_near(
		em_vector_t *borders, const em_dataset_t *dataset, em_box_t box)
{
	for(int turn = -1; turn <= 1; turn++) {
		double shift = turn * 360.0;
		gathering_t gathering = {borders, {dataset, NULL, shift}};
		em_box_t moved = {
				box.west - shift, box.south, box.east - shift, box.north};

		em_polygons_near(dataset, &moved, gather, &gathering);
	}
}

bool em_border_holds(const em_border_t *border, em_point_t point)
{
	em_box_t spot;

	point.lon -= border->shift;
	spot = em_box_of(&point, 1);
	return em_boxes_meet(&border->polygon->box, &spot)
		   && em_polygon_holds(border->dataset, border->polygon, point);
}

static int ascending(const void *a, const void *b)
{
	double left = *(const double *)a, right = *(const double *)b;

	return (left > right) - (left < right);
}

/* Returns the values in order, between the two ends. */
static const double *sorted(em_vector_t *values, double first, double last)
{
	em_list_add(values, &first);
	em_list_add(values, &last);
	qsort(values->items, values->count, sizeof(double), ascending);
	return values->items;
}

/* Those of the edges that reach the box, so that a corner which only pokes
 * through it gets a strip too. */
static void add_vertex_lats(survey_t *survey, const em_border_t *border)
{
	em_box_t box = survey->box;
	em_edges_t edges = em_edges_between(
			border->dataset, border->polygon, box.south, box.north);

	box.west -= border->shift;
	box.east -= border->shift;
	for(; edges.next < edges.end; edges.next++) {
		const em_point_t *edge = &border->dataset->vertices[*edges.next];

		if(edge->lat > box.south && edge->lat < box.north
				&& (edge[0].lon >= box.west || edge[1].lon >= box.west)
				&& (edge[0].lon <= box.east || edge[1].lon <= box.east))
			em_list_add(&survey->lats, &edge->lat);
	}
}

static void add_crossings(
		survey_t *survey, const em_border_t *border, double lat)
{
	em_edges_t edges;

	if(lat < border->polygon->box.south || lat > border->polygon->box.north)
		return;
	edges = em_edges_between(border->dataset, border->polygon, lat, lat);
	for(; edges.next < edges.end; edges.next++) {
		em_point_t a = border->dataset->vertices[*edges.next];
		em_point_t b = border->dataset->vertices[*edges.next + 1];
		double lon;

		if((a.lat > lat) == (b.lat > lat))
			continue;
		lon = a.lon + (b.lon - a.lon) * (lat - a.lat) / (b.lat - a.lat)
			  + border->shift;
		if(lon > survey->box.west && lon < survey->box.east)
			em_list_add(&survey->lons, &lon);
	}
}

static bool survey_strip(survey_t *survey, double south, double height)
{
	const em_box_t *box = &survey->box;
	double lat = south + height / 2;
	double scale = EM_METRES_PER_DEGREE * cos(lat * EM_RADIANS_PER_DEGREE);
	double inland = fmin(lat - box->south, box->north - lat);
	const double *lons;

	survey->lons.count = 0;
	for(const em_border_t *at = survey->borders; at < survey->end; at++)
		add_crossings(survey, at, lat);
	lons = sorted(&survey->lons, box->west, box->east);
	for(size_t i = 1; i < survey->lons.count; i++) {
		double metres = (lons[i] - lons[i - 1]) * scale;
		em_patch_t patch = {{(lons[i - 1] + lons[i]) / 2, lat},
				metres * height * EM_METRES_PER_DEGREE, metres * inland};

		if(metres >= EM_SLIVER_METRES
				&& !survey->visit(&patch, survey->context))
			return false;
	}
	return true;
}

static bool survey_strips(survey_t *survey)
{
	const em_box_t *box = &survey->box;
	const double *lats = sorted(&survey->lats, box->south, box->north);
	double tallest = (box->north - box->south) / FEWEST_STRIPS;
	double south = box->south;

	for(size_t i = 1; i < survey->lats.count; i++) {
		double height = lats[i] - south;
		int parts;

		if(height < SLIVER_DEGREES)
			continue;
		parts = (int)ceil(height / tallest);
		for(int k = 0; k < parts; k++)
			if(!survey_strip(
					   survey, south + height * k / parts, height / parts))
				return false;
		south = lats[i];
	}
	return true;
}

bool em_survey(em_box_t box, const em_vector_t *borders,
		em_patch_visitor_t visit, void *context)
{
	const em_border_t *first = borders->items;
	survey_t survey = {box, first, first + borders->count, visit, context,
			EM_LIST(double), EM_LIST(double)};
	bool is_complete;

	if(box.north - box.south < SLIVER_DEGREES
			|| box.east - box.west < SLIVER_DEGREES)
		return true;
	for(const em_border_t *at = first; at < survey.end; at++)
		add_vertex_lats(&survey, at);
	is_complete = survey_strips(&survey);
	em_vector_free(&survey.lats);
	em_vector_free(&survey.lons);
	return is_complete;
}

bool em_is_true_around(em_point_t point, em_point_test_t test, void *context)
{
	em_box_t box = em_box_grown(em_box_of(&point, 1), EM_SLIVER_METRES / 2);

	return test((em_point_t){point.lon, box.south}, context)
		   && test((em_point_t){point.lon, box.north}, context)
		   && test((em_point_t){box.west, point.lat}, context)
		   && test((em_point_t){box.east, point.lat}, context);
}

void em_patch_add(em_patch_t *sum, const em_patch_t *patch)
{
	double square_metres = sum->square_metres + patch->square_metres;

	if(patch->room > sum->room)
		*sum = *patch;
	sum->square_metres = square_metres;
}
