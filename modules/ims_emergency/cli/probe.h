/* Where a call goes that gives nothing but one cell, line or address. */
#ifndef EM_CLI_PROBE_H
#define EM_CLI_PROBE_H

#include "cli/options.h"

void em_probe_at_cell(em_location_t *location, const em_cell_t *cell);
void em_probe_at_line(em_location_t *location, const char *id);

/* No targets means the default PSAP. */
void em_probe(em_targets_t *targets, const em_dataset_t *dataset,
		const em_location_t *location, const em_service_t *service,
		const em_options_t *options);

/* Adds plain sos and the services that the data routes to a list of
 * em_service_t. It stays sorted, so a service comes before its sub-services. */
void em_services_collect(em_vector_t *services, const em_dataset_t *dataset);

#endif
