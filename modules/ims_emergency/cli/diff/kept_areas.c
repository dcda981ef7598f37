/* Spares the areas that did not change the cost of a survey. When in doubt it
 * says "changed", which only takes time. */
#include <math.h>

#include "cli/diff/diff.h"
#include "cli/survey.h"

#define ROUNDING_DEGREES (EM_SLIVER_METRES / 4 / EM_METRES_PER_DEGREE)
#define SIMILAR_SIZE 1e-3

typedef struct pair {
	const em_dataset_t *own_set, *other_set;
	const em_area_t *own, *other;
} pair_t;

static bool is_near(em_point_t a, em_point_t b)
{
	return fabs(a.lon - b.lon) < ROUNDING_DEGREES
		   && fabs(a.lat - b.lat) < ROUNDING_DEGREES;
}

/* From whichever vertex each starts. */
static bool same_ring(const pair_t *pair, uint32_t own, uint32_t other)
{
	em_ring_t a = pair->own_set->rings[own], b = pair->other_set->rings[other];
	const em_point_t *left = &pair->own_set->vertices[a.first_vertex];
	const em_point_t *right = &pair->other_set->vertices[b.first_vertex];
	size_t count = a.vertex_count - 1;

	if(a.vertex_count != b.vertex_count)
		return false;
	for(size_t start = 0; start < count; start++) {
		size_t i = 0;

		while(i < count && is_near(left[i], right[(start + i) % count]))
			i++;
		if(i == count)
			return true;
	}
	return false;
}

static bool same_outline(const pair_t *pair)
{
	const em_polygon_t *a = &pair->own_set->polygons[pair->own->first_polygon];
	const em_polygon_t *b =
			&pair->other_set->polygons[pair->other->first_polygon];

	if(pair->own->polygon_count != pair->other->polygon_count)
		return false;
	for(size_t i = 0; i < pair->own->polygon_count; i++) {
		if(a[i].ring_count != b[i].ring_count)
			return false;
		for(uint32_t k = 0; k < a[i].ring_count; k++)
			if(!same_ring(pair, a[i].first_ring + k, b[i].first_ring + k))
				return false;
	}
	return true;
}

static bool is_twin(const pair_t *pair)
{
	em_targets_t own, other;

	em_psap_targets(&own, pair->own_set, pair->own->psap);
	em_psap_targets(&other, pair->other_set, pair->other->psap);
	return pair->own->effective == pair->other->effective
		   && pair->own->expire == pair->other->expire
		   && em_same_psap(&own, &other) && same_outline(pair);
}

/* Between areas of one size, file order or rounding decides. */
static bool is_tie(const pair_t *pair)
{
	return pair->own->psap != pair->other->psap;
}

static bool is_similar(const pair_t *pair)
{
	return fabs(pair->own->square_metres - pair->other->square_metres)
				   <= pair->own->square_metres * SIMILAR_SIZE
		   && !strcmp(em_text(pair->own_set, pair->own->service),
				   em_text(pair->other_set, pair->other->service));
}

/* Tests the areas of the same service and about the same size nearby. */
static bool any_similar(pair_t pair, bool (*test)(const pair_t *pair))
{
	const em_polygon_t *polygons =
			&pair.own_set->polygons[pair.own->first_polygon];
	em_vector_t near = EM_LIST(em_border_t);
	bool is_found = false;

	for(size_t i = 0; i < pair.own->polygon_count; i++)
		em_borders_near(&near, pair.other_set, polygons[i].box);
	for(size_t i = 0; i < near.count && !is_found; i++) {
		const em_border_t *border = (const em_border_t *)near.items + i;

		pair.other = &pair.other_set->areas[border->polygon->area];
		is_found = is_similar(&pair) && test(&pair);
	}
	em_vector_free(&near);
	return is_found;
}

void em_diff_find_kept_areas(bool *is_kept, const em_diff_t *diff, int side)
{
	const em_dataset_t *own = diff->sets[side], *other = diff->sets[!side];

	for(size_t i = 0; i < own->summary.areas; i++)
		is_kept[i] =
				any_similar((pair_t){own, other, &own->areas[i], NULL}, is_twin)
				&& !any_similar(
						(pair_t){own, own, &own->areas[i], NULL}, is_tie);
}
