/* The services that can stand for a call's, from its own to plain sos. */
#ifndef EM_SERVICES_H
#define EM_SERVICES_H

#include "engine/routing/model.h"

#define EM_MAX_SERVICE_LEVELS 8

/* Only those that the data names. A lower level is more specific. */
typedef struct em_service_chain {
	size_t count;
	em_text_t levels[EM_MAX_SERVICE_LEVELS];
} em_service_chain_t;

void em_service_chain_make(em_service_chain_t *chain,
		const em_dataset_t *dataset, const em_service_t *service);

/* Returns chain->count for a service that does not apply. */
static inline size_t em_service_level(
		const em_service_chain_t *chain, em_text_t service)
{
	size_t level = 0;

	while(level < chain->count && chain->levels[level] != service)
		level++;
	return level;
}

#endif
