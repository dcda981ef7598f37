/* The E-CSCF's counters. */
#ifndef EM_ECSCF_STATISTICS_H
#define EM_ECSCF_STATISTICS_H

#include "engine/routing/decision.h"

typedef enum em_ecscf_counter {
	EM_COUNT_CALLS,
	EM_COUNT_TEST_CALLS,
	EM_COUNT_ANSWERED,
	EM_COUNT_CANCELLED,
	EM_COUNT_FAILED,
	EM_COUNT_FALLBACKS,
	EM_COUNT_DEFAULT_PSAP,
	EM_COUNT_FAILOVERS,
	EM_COUNT_REDIRECTS,
	EM_COUNT_BAD_LOCATIONS,
	EM_COUNT_LRF_FAILURES,
	EM_COUNT_SESSIONS_EXPIRED,
	EM_ECSCF_COUNTERS
} em_ecscf_counter_t;

bool em_ecscf_statistics_init(void);
void em_ecscf_count(em_ecscf_counter_t counter);

/* Counts a call, with its service and the source of its first target. */
void em_ecscf_count_call(const em_service_t *service, em_source_t source);

#endif
