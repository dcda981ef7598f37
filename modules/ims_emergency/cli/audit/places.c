/* Cells and lines whose position leads to no PSAP. */
#include <stdlib.h>

#include "cli/audit/audit.h"
#include "cli/words.h"
#include "engine/routing/areas.h"

typedef struct stray {
	const em_place_t *place;
	const em_cell_t *cell; /* or NULL, for a line */
	const char *line;
	bool looks_swapped;
} stray_t;

typedef struct search {
	em_area_query_t query;
	em_text_t service; /* that the query is for */
	em_vector_t strays;
} search_t;

static void consider(search_t *search, stray_t stray)
{
	const em_place_t *place = stray.place;
	const em_dataset_t *dataset = search->query.dataset;
	em_point_t swapped = {place->position.lat, place->position.lon};
	em_service_t service;
	em_shape_t shape;

	if(place->psap != EM_NO_PSAP)
		return;
	if(place->service != search->service
			&& em_service_from_name(
					&service, em_slice(em_text(dataset, place->service)))) {
		em_service_chain_make(&search->query.services, dataset, &service);
		search->service = place->service;
	}
	if(em_area_holding(&search->query, place->position))
		return;
	shape = (em_shape_t){
			.kind = place->range > 0 ? EM_SHAPE_CIRCLE : EM_SHAPE_POINT,
			.origin = place->position,
			.radius = place->range,
			.minor = place->range};
	if(em_area_of_shape(&search->query, &shape).area)
		return;
	stray.looks_swapped = em_area_holding(&search->query, swapped) != NULL;
	em_list_add(&search->strays, &stray);
}

static int by_line(const void *a, const void *b)
{
	uint32_t left = ((const stray_t *)a)->place->line;
	uint32_t right = ((const stray_t *)b)->place->line;

	return (left > right) - (left < right);
}

static void report(em_findings_t *findings, search_t *search, const char *file)
{
	const em_dataset_t *dataset = search->query.dataset;
	stray_t *strays = search->strays.items;
	size_t count = search->strays.count;

	search->strays.count = 0;
	if(!count)
		return;
	if(!dataset->summary.areas) {
		em_findings_add(findings, EM_LEVEL_WARNING, NULL,
				"%s: no area is loaded, so %zu row%s with a position and no "
				"psap cannot route",
				file, EM_PLURAL(count));
		return;
	}
	qsort(strays, count, sizeof(*strays), by_line);
	for(const stray_t *at = strays; at < strays + count; at++) {
		em_words_t cell = at->cell ? em_cell_words(at->cell) : (em_words_t){""};

		em_findings_add(findings, EM_LEVEL_WARNING, &at->place->position,
				"%s:%u: %s at %s falls in no area for %s%s", file,
				at->place->line, at->cell ? cell.s : at->line,
				em_point_words(at->place->position).s,
				em_text(dataset, at->place->service),
				at->looks_swapped ? "; are lon and lat swapped?" : "");
	}
}

void em_audit_places(em_findings_t *findings, const em_dataset_t *dataset,
		const em_options_t *options)
{
	search_t search = {.query = {.dataset = dataset,
							   .now = options->now,
							   .gap_metres = options->policy.gap_metres},
			.strays = EM_LIST(stray_t)};

	for(size_t i = 0; i < dataset->summary.cells; i++) {
		const em_cell_row_t *row = &dataset->cells[i];

		em_progress(
				"Checking cells", (double)i / (double)dataset->summary.cells);
		consider(&search, (stray_t){.place = &row->place, .cell = &row->cell});
	}
	report(findings, &search, "cells.csv");
	for(size_t i = 0; i < dataset->summary.lines; i++) {
		const em_keyed_row_t *row = &dataset->lines[i];

		consider(&search, (stray_t){.place = &row->place,
								  .line = em_text(dataset, row->key)});
	}
	report(findings, &search, "lines.csv");
	em_vector_free(&search.strays);
}
