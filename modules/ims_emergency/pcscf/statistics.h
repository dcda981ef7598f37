/* The P-CSCF's counters. */
#ifndef EM_PCSCF_STATISTICS_H
#define EM_PCSCF_STATISTICS_H

#include "core/counters.h"

#include "engine/service/admission.h"

typedef struct em_pcscf_counters {
	counter_handle_t requests;
	counter_handle_t answered;
	counter_handle_t failovers;
	counter_handle_t last_resorts;
	counter_handle_t alt_services;
	counter_handle_t bearers_refused;
	counter_handle_t headers_dropped;
	counter_handle_t shed;
	counter_handle_t refused[EM_REFUSAL_COUNT];
} em_pcscf_counters_t;

extern em_pcscf_counters_t em_pcscf_counters;

bool em_pcscf_statistics_init(void);

#endif
