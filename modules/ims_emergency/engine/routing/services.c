#include "engine/routing/services.h"

/* The data set lists its services longest first, so these come out in order. */
void em_service_chain_make(em_service_chain_t *chain,
		const em_dataset_t *dataset, const em_service_t *service)
{
	chain->count = 0;
	for(size_t i = 0; i < dataset->service_count; i++) {
		const char *urn = em_text(dataset, dataset->services[i]);
		size_t len = strlen(urn);

		if(strncmp(service->urn, urn, len) != 0
				|| (service->urn[len] && service->urn[len] != '.'))
			continue;
		/* The last place is kept for the most general. */
		chain->count -= chain->count == EM_MAX_SERVICE_LEVELS;
		chain->levels[chain->count++] = dataset->services[i];
	}
}
