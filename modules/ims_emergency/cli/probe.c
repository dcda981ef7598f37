#include "cli/probe.h"

#include <stdlib.h>

#include "engine/routing/model.h"

void em_probe_at_cell(em_location_t *location, const em_cell_t *cell)
{
	location->access.count = 1;
	location->access.entries[0] =
			(em_access_entry_t){.has_cell = true, .cell = *cell};
}

void em_probe_at_line(em_location_t *location, const char *id)
{
	em_access_entry_t *entry = &location->access.entries[0];

	location->access.count = 1;
	entry->has_cell = false;
	em_slice_copy(entry->line, sizeof(entry->line), em_slice(id));
}

void em_probe(em_targets_t *targets, const em_dataset_t *dataset,
		const em_location_t *location, const em_service_t *service,
		const em_options_t *options)
{
	em_query_t query = {service, location, &options->policy, options->now};
	em_decision_t decision;

	em_decide(&decision, dataset, &query, NULL);
	*targets = decision.targets;
}

static int by_urn(const void *a, const void *b)
{
	return strcmp(
			((const em_service_t *)a)->urn, ((const em_service_t *)b)->urn);
}

static void add_service(em_vector_t *services, const char *urn)
{
	em_service_t service = {0};

	em_slice_copy(service.urn, sizeof(service.urn), em_slice(urn));
	if(services->count
			&& bsearch(&service, services->items, services->count,
					sizeof(service), by_urn))
		return;
	em_list_add(services, &service);
	qsort(services->items, services->count, sizeof(service), by_urn);
}

void em_services_collect(em_vector_t *services, const em_dataset_t *dataset)
{
	const em_dataset_summary_t *has = &dataset->summary;

	add_service(services, EM_SERVICE_SOS);
	for(size_t i = 0; i < has->areas; i++)
		add_service(services, em_text(dataset, dataset->areas[i].service));
	for(size_t i = 0; i < has->cells; i++)
		add_service(
				services, em_text(dataset, dataset->cells[i].place.service));
	for(size_t i = 0; i < has->lines; i++)
		add_service(
				services, em_text(dataset, dataset->lines[i].place.service));
	for(size_t i = 0; i < has->civic_rules; i++)
		add_service(services,
				em_text(dataset, dataset->civic_rules[i].place.service));
}
