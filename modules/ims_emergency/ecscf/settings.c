#include "ecscf/settings.h"

#include "common/node.h"
#include "ecscf/next_hop.h"

#define LONGEST_TIMEOUT 120000
#define DAY 86400
#define SHORTEST_SESSION 90 /* RFC 4028 clause 4 */
#define EQUATOR 40075000

em_ecscf_settings_t em_ecscf = {.psap_timeout = 2000,
		.psap_deadline = 5000,
		.psap_hold_down = 60,
		.psap_probe_interval = 5,
		.lookup_timeout = 1000,
		.coarse_location = 10000,
		.area_gap = 500,
		.call_records = 1};

bool em_ecscf_is_configured(void)
{
	return em_is_set(em_ecscf.default_psap);
}

static bool check_numbers(void)
{
	const struct {
		const char *name;
		int value, lowest, highest;
	} ranges[] = {
			{"psap_timeout", em_ecscf.psap_timeout, 100, LONGEST_TIMEOUT},
			{"psap_deadline", em_ecscf.psap_deadline, 100, LONGEST_TIMEOUT},
			{"lookup_timeout", em_ecscf.lookup_timeout, 50, LONGEST_TIMEOUT},
			{"psap_hold_down", em_ecscf.psap_hold_down, 0, DAY},
			{"psap_probe_interval", em_ecscf.psap_probe_interval, 0, DAY},
			{"coarse_location", em_ecscf.coarse_location, 0, EQUATOR},
			{"area_gap", em_ecscf.area_gap, 0, 100000},
			{"session_expires", em_ecscf.session_expires,
					em_ecscf.session_expires ? SHORTEST_SESSION : 0, DAY},
			{"always_ibcf", em_ecscf.always_ibcf, 0, 1},
			{"obey_geolocation_routing", em_ecscf.obey_geolocation_routing, 0,
					1},
			{"honour_privacy", em_ecscf.honour_privacy, 0, 1},
			{"call_records", em_ecscf.call_records, 0, 1},
	};

	for(size_t i = 0; i < EM_COUNT(ranges); i++)
		if(!em_check_range(ranges[i].name, ranges[i].value, ranges[i].lowest,
				   ranges[i].highest))
			return false;
	return true;
}

static bool check_next_hops(void)
{
	if(em_ecscf.always_ibcf && !em_is_set(em_ecscf.ibcf_uri))
		return em_bad_parameter("always_ibcf", "it needs ibcf_uri");
	if((em_is_set(em_ecscf.bgcf_uri) || em_is_set(em_ecscf.ibcf_uri))
			&& !em_is_set(em_ecscf.orig_ioi))
		LM_WARN("orig_ioi is not set: the BGCF and the IBCF get no orig-ioi\n");
	return em_check_sip_uri("bgcf_uri", em_ecscf.bgcf_uri)
		   && em_check_sip_uri("ibcf_uri", em_ecscf.ibcf_uri)
		   && em_check_sip_uri("lrf_uri", em_ecscf.lrf_uri);
}

static bool check_texts(void)
{
	em_slice_t ioi = em_slice(em_ecscf.orig_ioi);
	em_slice_t prefix = em_slice(em_ecscf.imei_callback_prefix);
	uint64_t digits;

	for(size_t i = 0; i < ioi.len; i++)
		if(ioi.s[i] < ' ' || ioi.s[i] > '~' || strchr("\"\\", ioi.s[i]))
			return em_bad_parameter("orig_ioi",
					"\"%s\" must be plain ASCII, without quotes", ioi.s);
	if(prefix.len && (prefix.len > 8 || !em_slice_to_uint(&digits, prefix, 10)))
		return em_bad_parameter("imei_callback_prefix",
				"\"%s\" is not one to eight digits", prefix.s);
	return true;
}

static bool make_policy(void)
{
	em_error_t error;

	em_ecscf.policy = em_default_policy;
	em_ecscf.policy.coarse_metres = em_ecscf.coarse_location;
	em_ecscf.policy.gap_metres = em_ecscf.area_gap;
	em_ecscf.policy.obey_geolocation_routing =
			em_ecscf.obey_geolocation_routing;
	return !em_is_set(em_ecscf.location_order)
		   || em_policy_set_order(
				   &em_ecscf.policy, em_slice(em_ecscf.location_order), &error)
		   || em_bad_parameter("location_order", "%s", error.text);
}

bool em_ecscf_settings_init(void)
{
	if(em_ecscf_is_configured() && em_node.test_calls
			&& !em_is_set(em_ecscf.test_psap))
		return em_bad_parameter("test_psap", "test_calls needs it");
	return check_numbers() && check_next_hops() && check_texts()
		   && make_policy();
}

static bool check_reference(const char *name, const char *reference,
		const em_dataset_t *dataset, em_error_t *error)
{
	em_targets_t targets;

	if(!em_is_set(reference))
		return true;
	if(!em_psap_resolve(&targets, dataset, reference))
		return em_fail(error,
				"parameter %s: \"%s\" is no sip:, sips: or tel: URI, and %s",
				name, reference,
				dataset ? "no id in psaps.csv"
						: "no psaps.csv is loaded to look it up in");
	for(size_t i = 0; i < targets.count; i++)
		if(em_next_hop_exists(targets.items[i].uri))
			return true;
	return em_fail(error,
			"parameter %s: \"%s\" is in the PSTN, so bgcf_uri must be set",
			name, reference);
}

bool em_ecscf_check_data(const em_dataset_t *dataset, em_error_t *error)
{
	em_dataset_summary_t summary = em_dataset_summary(dataset);

	if(!em_ecscf_is_configured())
		return true;
	if(summary.pstn_targets && !em_next_hop_exists("tel:"))
		LM_WARN("bgcf_uri is not set: calls will pass over %zu tel: targets\n",
				summary.pstn_targets);
	if(summary.ibcf_targets && !em_is_set(em_ecscf.ibcf_uri))
		LM_WARN("ibcf_uri is not set: %zu targets will get no IBCF\n",
				summary.ibcf_targets);
	return check_reference(
				   "default_psap", em_ecscf.default_psap, dataset, error)
		   && check_reference("test_psap", em_ecscf.test_psap, dataset, error);
}
