#include "ecscf/statistics.h"

#include "common/node.h"
#include "ecscf/dialogs.h"
#include "ecscf/health.h"
#include "ecscf/names.h"

static const struct {
	const char *name, *meaning;
} counters[EM_ECSCF_COUNTERS] = {
		[EM_COUNT_CALLS] = {"calls", "emergency requests given a PSAP"},
		[EM_COUNT_TEST_CALLS] = {"test_calls", "test calls"},
		[EM_COUNT_ANSWERED] = {"answered", "calls that got a 2xx"},
		[EM_COUNT_CANCELLED] = {"cancelled", "calls that the caller ended"},
		[EM_COUNT_FAILED] = {"failed", "calls that no target took"},
		[EM_COUNT_FALLBACKS] = {"fallbacks", "next best routes taken"},
		[EM_COUNT_DEFAULT_PSAP] = {"default_psap",
				"calls that fell to the default PSAP"},
		[EM_COUNT_FAILOVERS] = {"failovers", "moves on from a failed target"},
		[EM_COUNT_REDIRECTS] = {"redirects", "3xx responses from targets"},
		[EM_COUNT_BAD_LOCATIONS] = {"bad_locations",
				"offered locations that could not be read"},
		[EM_COUNT_LRF_FAILURES] = {"lrf_failures",
				"calls for which the LRF gave no target"},
		[EM_COUNT_SESSIONS_EXPIRED] = {"sessions_expired",
				"calls whose state was freed with no BYE"},
};

/* The first and the last stand for no sub-service and for any other. */
static const char *const services[] = {"sos", "ambulance", "ecall", "fire",
		"marine", "mountain", "police", "other"};

static counter_handle_t handles[EM_ECSCF_COUNTERS];
static counter_handle_t by_service[EM_COUNT(services)];
static counter_handle_t by_source[EM_SOURCE_COUNT];

static counter_val_t read_targets_down(counter_handle_t handle, void *unused)
{
	(void)handle, (void)unused;
	return (counter_val_t)em_health_down_count();
}

static counter_val_t read_names_failing(counter_handle_t handle, void *unused)
{
	(void)handle, (void)unused;
	return (counter_val_t)em_names_failing();
}

static counter_val_t read_active_calls(counter_handle_t handle, void *unused)
{
	(void)handle, (void)unused;
	return (counter_val_t)em_dialogs_count();
}

static bool add(counter_handle_t *handle, const char *kind, const char *name,
		const char *meaning)
{
	char full_name[64];

	snprintf(full_name, sizeof(full_name), "ecscf_%s%s", kind, name);
	return counter_register(handle, EM_STATISTICS_GROUP, full_name, 0, NULL,
				   NULL, meaning, 0)
		   >= 0;
}

bool em_ecscf_statistics_init(void)
{
	static counter_def_t gauges[] = {
			{NULL, "ecscf_targets_down", CNT_F_NO_RESET, read_targets_down,
					NULL, "targets that are marked dead"},
			{NULL, "ecscf_names_failing", CNT_F_NO_RESET, read_names_failing,
					NULL, "next hops' host names that do not resolve"},
			{NULL, "ecscf_active_calls", CNT_F_NO_RESET, read_active_calls,
					NULL, "calls in progress"},
			{0}};
	bool added = counter_register_array(EM_STATISTICS_GROUP, gauges) >= 0;

	for(size_t i = 0; i < EM_COUNT(counters); i++)
		added &= add(&handles[i], "", counters[i].name, counters[i].meaning);
	for(size_t i = 0; i < EM_COUNT(services); i++)
		added &= add(&by_service[i], "service_", services[i],
				"calls for this service");
	for(em_source_t i = 0; i < EM_SOURCE_COUNT; i++)
		added &= add(&by_source[i], "source_", em_source_name(i),
				"calls first routed by this source");
	return added;
}

void em_ecscf_count(em_ecscf_counter_t counter)
{
	counter_inc(handles[counter]);
}

void em_ecscf_count_call(const em_service_t *service, em_source_t source)
{
	em_slice_t labels =
			em_slice_skip(em_slice(service->urn), sizeof(EM_SERVICE_SOS));
	em_slice_t label = em_slice_cut(&labels, '.');
	size_t index = label.len ? 1 : 0;

	while(index && index < EM_COUNT(services) - 1
			&& !em_slice_is(label, services[index]))
		index++;
	em_ecscf_count(EM_COUNT_CALLS);
	counter_inc(by_service[index]);
	counter_inc(by_source[source]);
}
