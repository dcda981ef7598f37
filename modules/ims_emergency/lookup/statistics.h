/* The counters of LoST and HELD lookups. */
#ifndef EM_LOOKUP_STATISTICS_H
#define EM_LOOKUP_STATISTICS_H

#include "core/counters.h"

#include <stdbool.h>

typedef struct em_lookup_counters {
	counter_handle_t lost_requests, lost_failures, lost_cache_hits;
	counter_handle_t held_requests, held_failures, held_refused;
	counter_handle_t overflows;
} em_lookup_counters_t;

extern em_lookup_counters_t em_lookup_counters;

bool em_lookup_statistics_init(void);

#endif
