#include "lookup/statistics.h"

#include "common/node.h"
#include "lookup/servers.h"

em_lookup_counters_t em_lookup_counters;

static counter_val_t servers_down(counter_handle_t handle, void *parameter)
{
	(void)handle, (void)parameter;
	return (counter_val_t)em_servers_down();
}

/* clang-format off */
static counter_def_t definitions[] = {
	{&em_lookup_counters.lost_requests, "lost_requests",
		.descr = "findService requests sent"},
	{&em_lookup_counters.lost_failures, "lost_failures",
		.descr = "times that LoST gave a call no mapping"},
	{&em_lookup_counters.lost_cache_hits, "lost_cache_hits",
		.descr = "mappings taken from the cache"},
	{&em_lookup_counters.held_requests, "held_requests",
		.descr = "requests sent to location URIs"},
	{&em_lookup_counters.held_failures, "held_failures",
		.descr = "location URIs on listed hosts that gave no location"},
	{&em_lookup_counters.held_refused, "held_refused",
		.descr = "calls whose location URIs were all on unlisted hosts"},
	{&em_lookup_counters.overflows, "lookup_overflows",
		.descr = "lookups not started for want of room"},
	{NULL, "lookup_servers_down", CNT_F_NO_RESET, servers_down,
		.descr = "LoST servers and location hosts that are down now"},
	{0}
};
/* clang-format on */

bool em_lookup_statistics_init(void)
{
	return counter_register_array(EM_STATISTICS_GROUP, definitions) >= 0;
}
