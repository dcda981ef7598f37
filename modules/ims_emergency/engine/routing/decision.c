#include "engine/routing/decision.h"

#include <stdlib.h>

#include "engine/routing/areas.h"
#include "engine/routing/civic.h"
#include "engine/routing/explain.h"

#define COUNTRY_ALONE (1U << EM_CIVIC_COUNTRY)

typedef struct inquiry {
	em_decision_t *decision;
	const em_query_t *query;
	const em_position_t *position; /* NULL where it may not be used */
	em_area_query_t areas;
	em_buffer_t *explanation;
	unsigned deferred; /* a bit for each source that was too coarse */
} inquiry_t;

static bool choose(inquiry_t *inquiry, em_source_t source, uint32_t psap)
{
	inquiry->decision->source = source;
	em_psap_targets(&inquiry->decision->targets, inquiry->areas.dataset, psap);
	return true;
}

/* The first miss is the best source that was lost. */
static bool miss(inquiry_t *inquiry, const char *reason)
{
	if(!inquiry->decision->reason)
		inquiry->decision->reason = reason;
	return false;
}

static bool defer(inquiry_t *inquiry, em_source_t source)
{
	em_explain(inquiry->explanation, "%s: coarse, so it is tried last\n",
			em_source_name(source));
	inquiry->deferred |= 1U << source;
	return false;
}

static bool try_shape(
		inquiry_t *inquiry, em_source_t source, const em_shape_t *shape)
{
	em_area_match_t match = em_area_of_shape(&inquiry->areas, shape);

	em_explain_area(
			inquiry->explanation, inquiry->areas.dataset, shape, &match);
	return match.area && choose(inquiry, source, match.area->psap);
}

static bool try_geodetic(inquiry_t *inquiry, bool accept_coarse)
{
	if(!inquiry->position || !inquiry->position->has_shape) {
		em_explain(inquiry->explanation, "geodetic: none\n");
		return false;
	}
	if(!accept_coarse
			&& inquiry->decision->uncertainty
					   > inquiry->query->policy->coarse_metres)
		return defer(inquiry, EM_SOURCE_GEODETIC);
	em_explain(inquiry->explanation, "geodetic: ");
	return try_shape(inquiry, EM_SOURCE_GEODETIC, &inquiry->position->shape)
		   || miss(inquiry, "outside_areas");
}

static bool is_country_alone(const em_civic_t *address)
{
	for(int field = EM_CIVIC_A1; field < EM_CIVIC_MATCHED_FIELDS; field++)
		if(address->fields[field][0])
			return false;
	return true;
}

static bool try_civic(inquiry_t *inquiry, bool accept_coarse)
{
	const em_dataset_t *dataset = inquiry->areas.dataset;
	const em_keyed_row_t *rule;
	unsigned pattern;

	if(!inquiry->position || !inquiry->position->has_civic) {
		em_explain(inquiry->explanation, "civic: none\n");
		return false;
	}
	if(!accept_coarse && is_country_alone(&inquiry->position->civic))
		return defer(inquiry, EM_SOURCE_CIVIC);
	rule = em_civic_match(&pattern, dataset, &inquiry->areas.services,
			&inquiry->position->civic);
	if(!rule) {
		em_explain(inquiry->explanation, "civic: no rule matches\n");
		return miss(inquiry, "unknown_address");
	}
	/* A general rule for a whole country knows no more than the country. */
	if(!accept_coarse && pattern <= COUNTRY_ALONE
			&& !strcmp(em_text(dataset, rule->place.service), EM_SERVICE_SOS))
		return defer(inquiry, EM_SOURCE_CIVIC);
	em_explain(inquiry->explanation, "civic: ");
	em_explain_row(inquiry->explanation, dataset, "civic.csv", &rule->place);
	return choose(inquiry, EM_SOURCE_CIVIC, rule->place.psap);
}

static bool try_place(
		inquiry_t *inquiry, em_source_t source, const em_place_t *place)
{
	em_decision_t *decision = inquiry->decision;
	em_shape_t shape;

	shape.kind = place->range > 0 ? EM_SHAPE_CIRCLE : EM_SHAPE_POINT;
	shape.origin = place->position;
	shape.radius = shape.minor = place->range;
	shape.angle = 0;
	em_explain_row(inquiry->explanation, inquiry->areas.dataset,
			source == EM_SOURCE_CELL ? "cells.csv" : "lines.csv", place);
	if(!(place->psap == EM_NO_PSAP ? try_shape(inquiry, source, &shape)
								   : choose(inquiry, source, place->psap)))
		return false;
	if(!decision->has_position && place->range >= 0) {
		decision->has_position = true;
		decision->position = place->position;
		decision->uncertainty = place->range;
	}
	return true;
}

static bool try_cell(inquiry_t *inquiry, const em_cell_t *cell)
{
	const em_dataset_t *dataset = inquiry->areas.dataset;
	const em_cell_t widening[] = {*cell, {cell->plmn, cell->area, EM_ANY_CELL},
			{cell->plmn, EM_ANY_AREA, EM_ANY_CELL}};

	for(size_t level = 0; level < inquiry->areas.services.count; level++) {
		for(size_t i = 0; i < EM_COUNT(widening); i++) {
			em_cell_row_t key = {widening[i],
					{.service = inquiry->areas.services.levels[level]}};
			const em_cell_row_t *row = bsearch(&key, dataset->cells,
					dataset->summary.cells, sizeof(key), em_cell_row_compare);

			if(!row)
				continue;
			em_explain_cell(inquiry->explanation, cell);
			if(try_place(inquiry, EM_SOURCE_CELL, &row->place))
				return true;
		}
	}
	em_explain_cell(inquiry->explanation, cell);
	em_explain(inquiry->explanation, "no row leads to a PSAP\n");
	return miss(inquiry, "unknown_cell");
}

static bool try_line(inquiry_t *inquiry, const char *id)
{
	const em_dataset_t *dataset = inquiry->areas.dataset;

	for(size_t level = 0; level < inquiry->areas.services.count; level++) {
		const em_keyed_row_t *row = em_keyed_row_find(dataset, dataset->lines,
				dataset->summary.lines, id,
				inquiry->areas.services.levels[level]);

		if(!row)
			continue;
		em_explain_line(inquiry->explanation, id);
		if(try_place(inquiry, EM_SOURCE_LINE, &row->place))
			return true;
	}
	em_explain_line(inquiry->explanation, id);
	em_explain(inquiry->explanation, "no row leads to a PSAP\n");
	return miss(inquiry, "unknown_line");
}

/* Cells and lines that stand together in the order are tried as one source, so
 * that an access point comes before the cell that the handset last saw. */
static bool try_access(
		inquiry_t *inquiry, const em_source_t *sources, size_t count)
{
	const em_access_t *access = &inquiry->query->location->access;
	bool was_offered = false;

	for(size_t i = 0; i < access->count; i++) {
		const em_access_entry_t *entry = &access->entries[i];

		for(size_t k = 0; k < count; k++) {
			bool is_cell = sources[k] == EM_SOURCE_CELL;

			if(is_cell ? !entry->has_cell : !entry->line[0])
				continue;
			was_offered = true;
			if(is_cell ? try_cell(inquiry, &entry->cell)
					   : try_line(inquiry, entry->line))
				return true;
		}
	}
	for(size_t k = 0; k < count && !was_offered; k++)
		em_explain(
				inquiry->explanation, "%s: none\n", em_source_name(sources[k]));
	return false;
}

static bool is_access(em_source_t source)
{
	return source == EM_SOURCE_CELL || source == EM_SOURCE_LINE;
}

static bool try_position(
		inquiry_t *inquiry, em_source_t source, bool accept_coarse)
{
	return source == EM_SOURCE_GEODETIC ? try_geodetic(inquiry, accept_coarse)
										: try_civic(inquiry, accept_coarse);
}

static bool try_sources(inquiry_t *inquiry)
{
	const em_source_t *order = inquiry->query->policy->order;
	size_t count = inquiry->query->policy->order_count;

	for(size_t i = 0, run; i < count; i += run) {
		run = 1
			  + (i + 1 < count && is_access(order[i])
					  && is_access(order[i + 1]));
		if(is_access(order[i]) ? try_access(inquiry, order + i, run)
							   : try_position(inquiry, order[i], false))
			return true;
	}
	for(size_t i = 0; i < count; i++)
		if((inquiry->deferred >> order[i] & 1)
				&& try_position(inquiry, order[i], true))
			return true;
	return false;
}

static void take_position(inquiry_t *inquiry)
{
	const em_location_t *location = inquiry->query->location;
	const em_position_t *position = &location->position;
	bool has_any = position->has_shape || position->has_civic;

	if(has_any && location->routing_forbidden
			&& inquiry->query->policy->obey_geolocation_routing) {
		em_explain(inquiry->explanation,
				"Geolocation-Routing does not allow the location's use\n");
		miss(inquiry, "routing_forbidden");
		return;
	}
	if(!has_any && location->problem.text[0]) {
		em_explain(inquiry->explanation, "unusable location: %s\n",
				location->problem.text);
		miss(inquiry, "bad_location");
	}
	inquiry->position = position;
	inquiry->decision->has_position = position->has_shape;
	if(position->has_shape) {
		inquiry->decision->position = em_shape_centre(&position->shape);
		inquiry->decision->uncertainty = em_shape_uncertainty(&position->shape);
	}
}

void em_decide(em_decision_t *decision, const em_dataset_t *dataset,
		const em_query_t *query, em_buffer_t *explanation)
{
	inquiry_t inquiry = {.decision = decision,
			.query = query,
			.areas = {.dataset = dataset,
					.now = query->now,
					.gap_metres = query->policy->gap_metres},
			.explanation = explanation};

	*decision = (em_decision_t){.source = EM_SOURCE_DEFAULT};
	take_position(&inquiry);
	if(dataset) {
		em_service_chain_make(&inquiry.areas.services, dataset, query->service);
		if(try_sources(&inquiry))
			return;
	}
	miss(&inquiry, dataset ? "no_location" : "no_data");
	em_explain(explanation, "default: %s\n", decision->reason);
}
