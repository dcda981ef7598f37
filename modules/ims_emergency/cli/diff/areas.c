/* Finds the ground where a caller's point would reach another PSAP, now or once
 * an area takes effect or expires. */
#include <stdio.h>

#include "cli/diff/diff.h"
#include "cli/survey.h"
#include "cli/words.h"
#include "engine/routing/areas.h"

/* A box with more polygons than this is surveyed in quarters. */
#define MOST_BORDERS 48
#define DEEPEST_SPLIT 8

typedef struct change {
	const em_area_t *areas[EM_SIDES]; /* NULL where none serves */
	int64_t from;
	em_patch_t ground;
} change_t;

typedef struct search {
	const em_diff_t *diff;
	bool *is_kept[EM_SIDES];
	int side; /* of the area that is surveyed */
	const em_area_t *area;
	em_border_t polygon;
	em_area_query_t queries[EM_SIDES];
	em_vector_t moments, changes;
} search_t;

static em_targets_t targets_of(
		const em_dataset_t *dataset, const em_area_t *area)
{
	em_targets_t targets = {0};

	if(area)
		em_psap_targets(&targets, dataset, area->psap);
	return targets;
}

static bool look_at(change_t *change, const search_t *search, em_point_t point)
{
	em_targets_t targets[EM_SIDES];

	for(int side = 0; side < EM_SIDES; side++) {
		change->areas[side] = em_area_holding(&search->queries[side], point);
		targets[side] =
				targets_of(search->diff->sets[side], change->areas[side]);
	}
	return !em_same_psap(&targets[EM_OLD], &targets[EM_NEW]);
}

static bool differs_at(em_point_t point, void *search)
{
	change_t change;

	return look_at(&change, search, point);
}

/* Ground counts once: for the old area if that is surveyed for this service,
 * and else for the new one. */
static bool is_ours(const search_t *search, const change_t *change)
{
	const em_dataset_t *const *sets = search->diff->sets;
	const em_area_t *old = change->areas[EM_OLD];

	if(change->areas[search->side] != search->area)
		return false;
	return search->side == EM_OLD || !old
		   || search->is_kept[EM_OLD][old - sets[EM_OLD]->areas]
		   || strcmp(em_text(sets[EM_OLD], old->service),
					  em_text(sets[EM_NEW], search->area->service))
					  != 0;
}

static void add_change(search_t *search, const change_t *change)
{
	change_t *known = search->changes.items;

	for(size_t i = 0; i < search->changes.count; i++) {
		if(known[i].areas[!search->side] == change->areas[!search->side]
				&& known[i].from == change->from) {
			em_patch_add(&known[i].ground, &change->ground);
			return;
		}
	}
	em_list_add(&search->changes, change);
}

static bool take_patch(const em_patch_t *patch, void *context)
{
	search_t *search = context;
	const int64_t *moments = search->moments.items;
	const em_area_t *before[EM_SIDES] = {NULL, NULL};

	if(!em_border_holds(&search->polygon, patch->centre))
		return true;
	for(size_t i = 0; i < search->moments.count; i++) {
		change_t change = {.from = moments[i], .ground = *patch};

		search->queries[EM_OLD].now = search->queries[EM_NEW].now = moments[i];
		if(look_at(&change, search, patch->centre) && is_ours(search, &change)
				&& (change.areas[EM_OLD] != before[EM_OLD]
						|| change.areas[EM_NEW] != before[EM_NEW])
				&& em_is_true_around(patch->centre, differs_at, search))
			add_change(search, &change);
		memcpy(before, change.areas, sizeof(before));
	}
	return true;
}

/* Keeps the moments in order. */
static void add_moment(search_t *search, int64_t moment)
{
	size_t count = search->moments.count, at = 0;
	int64_t *moments = search->moments.items;

	while(at < count && moments[at] < moment)
		at++;
	if(moment < search->diff->options->now || moment == INT64_MAX
			|| (at < count && moments[at] == moment))
		return;
	em_list_add(&search->moments, &moment);
	moments = search->moments.items;
	memmove(moments + at + 1, moments + at, (count - at) * sizeof(*moments));
	moments[at] = moment;
}

static void find_moments(search_t *search, const em_vector_t *borders)
{
	const em_border_t *items = borders->items;

	search->moments.count = 0;
	add_moment(search, search->diff->options->now);
	for(size_t i = 0; i < borders->count; i++) {
		const em_area_t *area =
				&items[i].dataset->areas[items[i].polygon->area];

		add_moment(search, area->effective);
		add_moment(search, area->expire);
	}
}

/* Only those of the services that the query can match. */
static void add_borders(
		em_vector_t *borders, const em_area_query_t *query, em_box_t box)
{
	size_t first = borders->count, kept = first;
	em_border_t *items;

	em_borders_near(borders, query->dataset, box);
	items = borders->items;
	for(size_t i = first; i < borders->count; i++)
		if(em_service_level(&query->services,
				   query->dataset->areas[items[i].polygon->area].service)
				< query->services.count)
			items[kept++] = items[i];
	borders->count = kept;
}

static void survey_box(search_t *search, em_box_t box, int depth)
{
	double lon = (box.west + box.east) / 2, lat = (box.south + box.north) / 2;
	const em_box_t quarters[] = {{box.west, box.south, lon, lat},
			{lon, box.south, box.east, lat}, {box.west, lat, lon, box.north},
			{lon, lat, box.east, box.north}};
	em_vector_t borders = EM_LIST(em_border_t);

	for(int side = 0; side < EM_SIDES; side++)
		add_borders(&borders, &search->queries[side], box);
	if(borders.count > MOST_BORDERS && depth < DEEPEST_SPLIT) {
		for(size_t i = 0; i < EM_COUNT(quarters); i++)
			survey_box(search, quarters[i], depth + 1);
	} else {
		find_moments(search, &borders);
		em_survey(box, &borders, take_patch, search);
	}
	em_vector_free(&borders);
}

static void print_change(const search_t *search, const change_t *change)
{
	const em_dataset_t *const *sets = search->diff->sets;

	em_progress_clear();
	printf("area: %s around %s, %s",
			em_size_words(change->ground.square_metres).s,
			em_point_words(change->ground.centre).s,
			em_text(sets[search->side], search->area->service));
	if(change->from > search->diff->options->now)
		printf(", from %s", em_time_words(change->from).s);
	for(int side = 0; side < EM_SIDES; side++) {
		em_targets_t targets = targets_of(sets[side], change->areas[side]);

		printf("%s%s", side == EM_OLD ? ": " : " -> ", em_psap_label(&targets));
	}
	putchar('\n');
	for(int side = 0; side < EM_SIDES; side++)
		if(change->areas[side])
			printf("  %s %s\n", side == EM_OLD ? "old:" : "new:",
					em_area_words(sets[side], change->areas[side]).s);
}

static size_t survey_area(search_t *search, const em_area_t *area)
{
	const em_dataset_t *own = search->diff->sets[search->side];
	em_service_t service = {.urn = EM_SERVICE_SOS};

	em_service_from_name(&service, em_slice(em_text(own, area->service)));
	for(int side = 0; side < EM_SIDES; side++) {
		search->queries[side].dataset = search->diff->sets[side];
		em_service_chain_make(&search->queries[side].services,
				search->diff->sets[side], &service);
	}
	search->area = area;
	search->changes.count = 0;
	for(size_t i = 0; i < area->polygon_count; i++) {
		search->polygon =
				(em_border_t){own, &own->polygons[area->first_polygon + i], 0};
		survey_box(search, search->polygon.polygon->box, 0);
	}
	for(size_t i = 0; i < search->changes.count; i++)
		print_change(search, (const change_t *)search->changes.items + i);
	return search->changes.count;
}

size_t em_diff_areas(const em_diff_t *diff)
{
	search_t search = {.diff = diff,
			.moments = EM_LIST(int64_t),
			.changes = EM_LIST(change_t)};
	size_t changes = 0;

	for(int side = 0; side < EM_SIDES; side++) {
		const em_dataset_t *set = diff->sets[side];
		size_t count = set->summary.areas;

		search.side = side;
		search.is_kept[side] = em_alloc(&em_cli_heap, count * sizeof(bool));
		em_diff_find_kept_areas(search.is_kept[side], diff, side);
		for(size_t i = 0; i < count; i++) {
			em_progress(
					"Comparing areas", (side + (double)i / (double)count) / 2);
			if(!search.is_kept[side][i])
				changes += survey_area(&search, &set->areas[i]);
		}
	}
	for(int side = 0; side < EM_SIDES; side++)
		em_free(&em_cli_heap, search.is_kept[side]);
	em_vector_free(&search.moments);
	em_vector_free(&search.changes);
	return changes;
}
