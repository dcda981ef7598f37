/* What every role shares: its settings, tm, and the statistics group. */
#ifndef EM_NODE_H
#define EM_NODE_H

#include "core/counters.h"
#include "modules/tm/tm_load.h"

#include "engine/slice.h"

#define EM_STATISTICS_GROUP "ims_emergency"

typedef struct em_node_settings {
	char *data_dir;
	int start_without_data;
	char *usrloc_domain; /* NULL where the script did not set it */
	int test_calls;
	int log_personal_data;
} em_node_settings_t;

extern em_node_settings_t em_node;
extern tm_api_t em_tm;

bool em_node_init(void);

/* The usrloc domain of the host's registrations. */
char *em_usrloc_domain(void);

/* Logs that a parameter is wrong and why, and returns false. */
bool em_bad_parameter(const char *name, const char *format, ...)
		__attribute__((format(printf, 2, 3)));

/* Checks a numeric parameter, limits included. */
bool em_check_range(const char *name, int value, int lowest, int highest);

/* Checks that a parameter is unset, or a SIP URI that can be routed to. */
bool em_check_sip_uri(const char *name, const char *value);

static inline bool em_is_set(const char *parameter)
{
	return parameter && *parameter;
}

/* Text that is safe in a log line. Each result lasts for three more calls. */
const char *em_loggable(em_slice_t text);

/* The same for a position or an identity: "(withheld)" unless the operator
 * set log_personal_data. */
const char *em_loggable_personal(em_slice_t text);

/* The Call-ID, safe in a log line. */
const char *em_loggable_call_id(sip_msg_t *msg);

#endif
