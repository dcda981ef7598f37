#include "lookup/lookup.h"

bool em_lookup_wanted(const em_location_t *location, const char **reason)
{
	(void)location;
	*reason = NULL;
	return false;
}

bool em_lookup_start(const em_service_t *service, const em_location_t *location,
		int timeout_ms, em_lookup_done_t done, void *context)
{
	(void)service, (void)location, (void)timeout_ms, (void)done, (void)context;
	return false;
}

bool em_lookup_init(void)
{
	return true;
}

bool em_lookup_child_init(int rank)
{
	(void)rank;
	return true;
}
