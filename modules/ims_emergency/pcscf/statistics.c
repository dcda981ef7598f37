#include "pcscf/statistics.h"

#include <stdio.h>

#include "common/node.h"

#define COUNTER(field, meaning)                                           \
	{                                                                     \
		&em_pcscf_counters.field, "pcscf_" #field, 0, NULL, NULL, meaning \
	}

em_pcscf_counters_t em_pcscf_counters;

static counter_def_t definitions[] = {
		COUNTER(requests, "initial emergency requests, relayed or refused"),
		COUNTER(answered, "emergency requests that got a 2xx"),
		COUNTER(failovers, "moves to the next E-CSCF"),
		COUNTER(last_resorts, "attempts at an inactive or blocklisted E-CSCF"),
		COUNTER(alt_services, "380 responses"),
		COUNTER(bearers_refused, "emergency calls that got no bearer"),
		COUNTER(headers_dropped, "unreadable headers of emergency requests"),
		COUNTER(shed, "ordinary requests shed under overload"),
		{0},
};

bool em_pcscf_statistics_init(void)
{
	for(em_refusal_t refusal = 1; refusal < EM_REFUSAL_COUNT; refusal++) {
		char name[64];

		snprintf(name, sizeof(name), "pcscf_refused_%s",
				em_refusal_name(refusal));
		if(counter_register(&em_pcscf_counters.refused[refusal],
				   EM_STATISTICS_GROUP, name, 0, NULL, NULL,
				   "requests refused for this reason", 0)
				< 0)
			return false;
	}
	return counter_register_array(EM_STATISTICS_GROUP, definitions) == 0;
}
