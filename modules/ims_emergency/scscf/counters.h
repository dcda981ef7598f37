/* The S-CSCF's statistics. */
#ifndef EM_SCSCF_COUNTERS_H
#define EM_SCSCF_COUNTERS_H

#include <stdbool.h>

#include "core/counters.h"

typedef struct em_scscf_counters {
	counter_handle_t registrations;
	counter_handle_t refused_registrations;
	counter_handle_t callbacks;
	counter_handle_t callback_failures;
	counter_handle_t db_failures;
	counter_handle_t hss_failures;
} em_scscf_counters_t;

extern em_scscf_counters_t em_scscf_counters;

bool em_scscf_counters_init(void);

#endif
