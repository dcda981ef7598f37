/* Areas of one service that claim the same ground. One inside another is how a
 * city is taken out of its county, so that is no problem. */
#include <math.h>
#include <stdlib.h>

#include "cli/audit/audit.h"
#include "cli/survey.h"
#include "cli/words.h"

typedef enum question {
	ANY_INSIDE,
	ANY_OUTSIDE,
	HOW_MUCH_INSIDE
} question_t;

typedef struct comparison {
	question_t question;
	em_vector_t borders; /* one polygon, then the other area's near it */
	em_patch_t found;
} comparison_t;

static double box_size(const em_box_t *box)
{
	return (box->east - box->west) * (box->north - box->south);
}

/* Of two parts of one area, the smaller is compared with the larger. */
static bool is_larger_part(const em_polygon_t *part, const em_polygon_t *own)
{
	double difference = box_size(&part->box) - box_size(&own->box);

	return difference > 0 || (difference == 0 && part > own);
}

static void choose_borders(em_vector_t *borders, const em_dataset_t *dataset,
		const em_polygon_t *polygon, uint32_t other)
{
	em_border_t *items;
	size_t kept = 1;

	borders->count = 0;
	em_list_add(borders, &(em_border_t){dataset, polygon, 0});
	em_borders_near(borders, dataset, polygon->box);
	items = borders->items;
	for(size_t i = 1; i < borders->count; i++)
		if(items[i].polygon->area == other
				&& (other != polygon->area
						|| is_larger_part(items[i].polygon, polygon)))
			items[kept++] = items[i];
	borders->count = kept;
}

/* The part of the first border's box that the others' boxes reach. */
static em_box_t common_box(const em_vector_t *borders)
{
	const em_border_t *items = borders->items;
	em_box_t own = items->polygon->box;
	em_box_t reach = {own.east, own.north, own.west, own.south};

	for(size_t i = 1; i < borders->count; i++) {
		const em_box_t *box = &items[i].polygon->box;

		reach = (em_box_t){fmin(reach.west, box->west + items[i].shift),
				fmin(reach.south, box->south),
				fmax(reach.east, box->east + items[i].shift),
				fmax(reach.north, box->north)};
	}
	return (em_box_t){fmax(own.west, reach.west), fmax(own.south, reach.south),
			fmin(own.east, reach.east), fmin(own.north, reach.north)};
}

static bool is_well_inside(const em_vector_t *borders)
{
	const em_border_t *items = borders->items;
	const em_box_t *box = &items->polygon->box;

	for(size_t i = 1; i < borders->count; i++)
		if(items[i].shift == 0
				&& em_border_holds(
						&items[i], (em_point_t){box->west, box->south})
				&& !em_border_may_cross(
						items[i].dataset, items[i].polygon, box))
			return true;
	return false;
}

static bool is_sought(em_point_t point, void *context)
{
	const comparison_t *comparison = context;
	const em_border_t *items = comparison->borders.items;
	bool is_inside = false;

	if(!em_border_holds(items, point))
		return false;
	for(size_t i = 1; i < comparison->borders.count && !is_inside; i++)
		is_inside = em_border_holds(&items[i], point);
	return is_inside != (comparison->question == ANY_OUTSIDE);
}

static bool take_patch(const em_patch_t *patch, void *context)
{
	comparison_t *comparison = context;

	if(!is_sought(patch->centre, context)
			|| !em_is_true_around(patch->centre, is_sought, context))
		return true;
	em_patch_add(&comparison->found, patch);
	return comparison->question == HOW_MUCH_INSIDE;
}

/* Looks for ground of one area that is inside or outside another. */
static bool find(em_patch_t *found, question_t question,
		const em_dataset_t *dataset, uint32_t own, uint32_t other)
{
	const em_area_t *area = &dataset->areas[own];
	comparison_t comparison = {question, EM_LIST(em_border_t), {{0, 0}, 0, 0}};
	em_vector_t *borders = &comparison.borders;
	bool goes_on = true;

	for(size_t i = 0; i < area->polygon_count && goes_on; i++) {
		const em_polygon_t *polygon =
				&dataset->polygons[area->first_polygon + i];

		choose_borders(borders, dataset, polygon, other);
		if(question != ANY_OUTSIDE)
			goes_on = em_survey(
					common_box(borders), borders, take_patch, &comparison);
		else if(!is_well_inside(borders))
			goes_on = em_survey(polygon->box, borders, take_patch, &comparison);
	}
	em_vector_free(borders);
	*found = comparison.found;
	return found->square_metres > 0;
}

static void compare_areas(em_findings_t *findings, const em_dataset_t *dataset,
		uint32_t earlier, uint32_t later)
{
	const em_area_t *areas = dataset->areas;
	double excess = areas[earlier].square_metres - areas[later].square_metres;
	uint32_t small =
			excess > areas[earlier].square_metres * 1e-9 ? later : earlier;
	uint32_t large = small == later ? earlier : later;
	bool sticks_out;
	em_patch_t patch;

	if(!find(&patch, ANY_INSIDE, dataset, small, large))
		return;
	sticks_out = find(&patch, ANY_OUTSIDE, dataset, small, large);
	if(!sticks_out && find(&patch, ANY_OUTSIDE, dataset, large, small))
		return;
	find(&patch, HOW_MUCH_INSIDE, dataset, small, large);
	em_findings_add(findings, EM_LEVEL_WARNING, &patch.centre,
			"%s: it %s %s: %s around %s, where PSAP %s wins",
			em_area_words(dataset, &areas[later]).s,
			sticks_out ? "partly overlaps" : "is the same area as",
			em_area_words(dataset, &areas[earlier]).s,
			em_size_words(patch.square_metres).s,
			em_point_words(patch.centre).s,
			em_text(dataset, dataset->psaps[areas[small].psap].id));
}

static void compare_parts(
		em_findings_t *findings, const em_dataset_t *dataset, uint32_t area)
{
	em_patch_t patch;

	if(dataset->areas[area].polygon_count > 1
			&& find(&patch, ANY_INSIDE, dataset, area, area))
		em_findings_add(findings, EM_LEVEL_WARNING, &patch.centre,
				"%s: two of its polygons overlap at %s",
				em_area_words(dataset, &dataset->areas[area]).s,
				em_point_words(patch.centre).s);
}

/* Whether both will ever serve the same call. */
static bool are_rivals(const em_area_t *a, const em_area_t *b, int64_t now)
{
	int64_t start = a->effective > b->effective ? a->effective : b->effective;
	int64_t end = a->expire < b->expire ? a->expire : b->expire;

	return a->service == b->service && start < end && now < end;
}

static int by_area(const void *a, const void *b)
{
	uint32_t left = ((const em_border_t *)a)->polygon->area;
	uint32_t right = ((const em_border_t *)b)->polygon->area;

	return (left > right) - (left < right);
}

static void compare_with_earlier(em_findings_t *findings,
		const em_dataset_t *dataset, uint32_t own, int64_t now)
{
	const em_area_t *area = &dataset->areas[own];
	em_vector_t near = EM_LIST(em_border_t);
	em_border_t *items;

	for(size_t i = 0; i < area->polygon_count; i++)
		em_borders_near(
				&near, dataset, dataset->polygons[area->first_polygon + i].box);
	items = near.items;
	if(items)
		qsort(items, near.count, sizeof(*items), by_area);
	for(size_t i = 0; items && i < near.count; i++) {
		uint32_t other = items[i].polygon->area;

		if(other < own && (!i || other != items[i - 1].polygon->area)
				&& are_rivals(area, &dataset->areas[other], now))
			compare_areas(findings, dataset, other, own);
	}
	em_vector_free(&near);
}

void em_audit_overlaps(
		em_findings_t *findings, const em_dataset_t *dataset, int64_t now)
{
	for(uint32_t i = 0; i < dataset->summary.areas; i++) {
		em_progress("Checking overlaps", i / (double)dataset->summary.areas);
		compare_parts(findings, dataset, i);
		compare_with_earlier(findings, dataset, i, now);
	}
}
