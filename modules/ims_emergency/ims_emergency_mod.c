/* ims_emergency: emergency calls for the P-, S- and E-CSCF of an IMS core.
 * SPDX-License-Identifier: GPL-2.0-or-later */
#include "core/kemi.h"
#include "core/mod_fix.h"
#include "core/sr_module.h"

#include "api/data_api.h"
#include "api/detection_api.h"
#include "api/dialog_api.h"
#include "api/ecscf_api.h"
#include "api/pcscf_api.h"
#include "api/scscf_api.h"
#include "api/variable.h"
#include "common/data_store.h"
#include "common/event.h"
#include "common/node.h"
#include "common/route_token.h"
#include "lookup/lookup.h"

MODULE_VERSION

#define FORWARDING_ROUTES (REQUEST_ROUTE | FAILURE_ROUTE)
#define REPLYING_ROUTES (FORWARDING_ROUTES | ONREPLY_ROUTE)

/* clang-format off */
#define KEMI(name, ...) \
	{str_init("ims_emergency"), str_init(#name), SR_KEMIP_INT, ki_##name, \
		{__VA_ARGS__}}

static cmd_export_t commands[] = {
	{"emergency_own_dialog", w_emergency_own_dialog, 0, 0, 0, REQUEST_ROUTE},
	{"emergency_screen", w_emergency_screen, 0, 0, 0, REQUEST_ROUTE},
	{"is_emergency_ruri", w_is_emergency_ruri, 0, 0, 0, ANY_ROUTE},
	/* P-CSCF */
	{"build_380_alt_service", w_build_380_0, 0, 0, 0, REPLYING_ROUTES},
	{"build_380_alt_service", w_build_380_1, 1, fixup_spve_all, 0,
		REPLYING_ROUTES},
	{"build_380_alt_service", w_build_380_2, 2, fixup_spve_all, 0,
		REPLYING_ROUTES},
	{"build_380_alt_service", (cmd_function)(void (*)(void))w_build_380_3, 3,
		fixup_spve_all, 0, REPLYING_ROUTES},
	{"emergency_inspect", w_emergency_inspect, 0, 0, 0, REQUEST_ROUTE},
	{"emergency_relay", w_emergency_relay, 1, fixup_emergency_relay, 0,
		REQUEST_ROUTE},
	{"emergency_refuse", w_emergency_refuse, 0, 0, 0, REQUEST_ROUTE},
	{"emergency_bearer_refused", w_emergency_bearer_refused, 0, 0, 0,
		REPLYING_ROUTES},
	{"emergency_shed", w_emergency_shed, 1, fixup_emergency_shed, 0,
		REQUEST_ROUTE},
	{"emergency_add_path", w_emergency_add_path, 0, 0, 0, REQUEST_ROUTE},
	{"emergency_sign_dialog", w_emergency_sign_dialog, 0, 0, 0,
		REQUEST_ROUTE},
	{"emergency_in_core", w_emergency_in_core, 1, fixup_spve_all, 0,
		ANY_ROUTE},
	/* S-CSCF */
	{"is_emergency_register", w_is_emergency_register, 0, 0, 0, ANY_ROUTE},
	{"emergency_register", w_emergency_register, 0, 0, 0, FORWARDING_ROUTES},
	{"emergency_lookup", w_emergency_lookup, 0, 0, 0, FORWARDING_ROUTES},
	{"emergency_fall_back", w_emergency_fall_back, 0, 0, 0, FORWARDING_ROUTES},
	/* E-CSCF */
	{"select_psap", w_select_psap, 0, fixup_select_psap, 0, FORWARDING_ROUTES},
	{"emergency_next_psap", w_emergency_next_psap, 0, fixup_next_psap, 0,
		FORWARDING_ROUTES},
	{"emergency_locate", w_emergency_locate, 1, fixup_spve_null,
		fixup_free_spve_null, FORWARDING_ROUTES},
	{"emergency_resolve", w_emergency_resolve, 1, fixup_resolve,
		fixup_free_spve_null, FORWARDING_ROUTES},
	{"emergency_track", w_emergency_track, 0, 0, 0, REQUEST_ROUTE},
	{0}
};

static sr_kemi_t kemi_functions[] = {
	KEMI(emergency_own_dialog, SR_KEMIP_NONE),
	KEMI(emergency_screen, SR_KEMIP_NONE),
	KEMI(is_emergency_ruri, SR_KEMIP_NONE),
	KEMI(build_380_alt_service, SR_KEMIP_STR, SR_KEMIP_STR, SR_KEMIP_STR),
	KEMI(build_380_alt_service_default, SR_KEMIP_NONE),
	KEMI(emergency_inspect, SR_KEMIP_NONE),
	KEMI(emergency_relay, SR_KEMIP_INT),
	KEMI(emergency_refuse, SR_KEMIP_NONE),
	KEMI(emergency_bearer_refused, SR_KEMIP_NONE),
	KEMI(emergency_shed, SR_KEMIP_INT),
	KEMI(emergency_add_path, SR_KEMIP_NONE),
	KEMI(emergency_sign_dialog, SR_KEMIP_NONE),
	KEMI(emergency_in_core, SR_KEMIP_STR),
	KEMI(is_emergency_register, SR_KEMIP_NONE),
	KEMI(emergency_register, SR_KEMIP_NONE),
	KEMI(emergency_lookup, SR_KEMIP_NONE),
	KEMI(emergency_fall_back, SR_KEMIP_NONE),
	KEMI(select_psap, SR_KEMIP_NONE),
	KEMI(emergency_next_psap, SR_KEMIP_NONE),
	KEMI(emergency_locate, SR_KEMIP_STR),
	KEMI(emergency_resolve, SR_KEMIP_STR),
	KEMI(emergency_track, SR_KEMIP_NONE),
	{.func = NULL}
};

static param_export_t parameters[] = {
	{"data_dir", PARAM_STRING, &em_node.data_dir},
	{"start_without_data", PARAM_INT, &em_node.start_without_data},
	{"test_calls", PARAM_INT, &em_node.test_calls},
	{"log_personal_data", PARAM_INT, &em_node.log_personal_data},
	{"usrloc_domain", PARAM_STRING, &em_node.usrloc_domain},
	{"route_secret", PARAM_STRING, &em_route_secret},
	{"event_callback", PARAM_STR, &em_event_callback},
	{"home_country", PARAM_STRING, &em_home_country_parameter},
	{"partner_countries", PARAM_STRING, &em_partner_countries_parameter},
	/* P-CSCF */
	{"pcscf_uri", PARAM_STRING, &em_pcscf_parameters.pcscf_uri},
	{"alt_service_reason", PARAM_STRING,
		&em_pcscf_parameters.alt_service_reason},
	{"alt_service_action", PARAM_STRING,
		&em_pcscf_parameters.alt_service_action},
	{"ecscf_timeout", PARAM_INT, &em_pcscf_parameters.ecscf_timeout},
	{"ecscf_deadline", PARAM_INT, &em_pcscf_parameters.ecscf_deadline},
	{"core_networks", PARAM_STRING, &em_pcscf_parameters.core_networks},
	{"privileged_senders", PARAM_STRING,
		&em_pcscf_parameters.privileged_senders},
	{"resource_priority", PARAM_STRING,
		&em_pcscf_parameters.resource_priority},
	{"refuse", PARAM_STRING, &em_pcscf_parameters.refuse},
	{"serve_abroad", PARAM_INT, &em_pcscf_parameters.serve_abroad},
	{"unserved_services", PARAM_STRING,
		&em_pcscf_parameters.unserved_services},
	{"unserved_access", PARAM_STRING, &em_pcscf_parameters.unserved_access},
	{"unserved_areas", PARAM_STRING, &em_pcscf_parameters.unserved_areas},
	/* S-CSCF */
	{"min_expires", PARAM_INT, &em_scscf.lifetimes.min},
	{"default_expires", PARAM_INT, &em_scscf.lifetimes.usual},
	{"max_expires", PARAM_INT, &em_scscf.lifetimes.max},
	{"identity_pattern", PARAM_STRING, &em_scscf.identity_pattern},
	{"allow_ordinary_calls", PARAM_INT, &em_scscf.allow_ordinary_calls},
	{"callback_timeout", PARAM_INT, &em_scscf.callback_timeout},
	{"hss_timeout", PARAM_INT, &em_scscf.hss_timeout},
	{"db_url", PARAM_STRING, &em_scscf.db_url},
	{"db_timeout", PARAM_INT, &em_scscf.db_timeout},
	{"db_poll_interval", PARAM_INT, &em_scscf.db_poll_interval},
	/* E-CSCF */
	{"default_psap", PARAM_STRING, &em_ecscf.default_psap},
	{"test_psap", PARAM_STRING, &em_ecscf.test_psap},
	{"bgcf_uri", PARAM_STRING, &em_ecscf.bgcf_uri},
	{"ibcf_uri", PARAM_STRING, &em_ecscf.ibcf_uri},
	{"orig_ioi", PARAM_STRING, &em_ecscf.orig_ioi},
	{"lrf_uri", PARAM_STRING, &em_ecscf.lrf_uri},
	{"location_order", PARAM_STRING, &em_ecscf.location_order},
	{"imei_callback_prefix", PARAM_STRING, &em_ecscf.imei_callback_prefix},
	{"psap_timeout", PARAM_INT, &em_ecscf.psap_timeout},
	{"psap_deadline", PARAM_INT, &em_ecscf.psap_deadline},
	{"psap_hold_down", PARAM_INT, &em_ecscf.psap_hold_down},
	{"psap_probe_interval", PARAM_INT, &em_ecscf.psap_probe_interval},
	{"always_ibcf", PARAM_INT, &em_ecscf.always_ibcf},
	{"lookup_timeout", PARAM_INT, &em_ecscf.lookup_timeout},
	{"coarse_location", PARAM_INT, &em_ecscf.coarse_location},
	{"area_gap", PARAM_INT, &em_ecscf.area_gap},
	{"obey_geolocation_routing", PARAM_INT,
		&em_ecscf.obey_geolocation_routing},
	{"honour_privacy", PARAM_INT, &em_ecscf.honour_privacy},
	{"session_expires", PARAM_INT, &em_ecscf.session_expires},
	{"call_records", PARAM_INT, &em_ecscf.call_records},
	{"lost_url", PARAM_STRING, &em_lookup_settings.lost_url},
	{"location_hosts", PARAM_STRING, &em_lookup_settings.location_hosts},
	{"lookup_ca_file", PARAM_STRING, &em_lookup_settings.ca_file},
	{"lookup_certificate", PARAM_STRING, &em_lookup_settings.certificate},
	{"lookup_private_key", PARAM_STRING, &em_lookup_settings.private_key},
	{0}
};

static rpc_export_t rpc_commands[] = {
	{"ims_emergency.bindings", em_rpc_bindings, em_rpc_bindings_doc, 0},
	{"ims_emergency.lookup_servers", em_rpc_lookup_servers,
		em_rpc_lookup_servers_doc, RET_ARRAY},
	{"ims_emergency.reload", em_rpc_reload, em_rpc_reload_doc, 0},
	{"ims_emergency.status", em_rpc_status, em_rpc_status_doc, 0},
	{"ims_emergency.route", em_rpc_route, em_rpc_route_doc, 0},
	{"ims_emergency.calls", em_rpc_calls, em_rpc_calls_doc, 0},
	{"ims_emergency.release", em_rpc_release, em_rpc_release_doc, 0},
	{0}
};

static pv_export_t variables[] = {
	{.name = STR_STATIC_INIT("emergency"), .type = PVT_OTHER,
		.getf = em_pv_get, .parse_name = em_pv_parse_name},
	{.getf = NULL}
};
/* clang-format on */

static int mod_init(void)
{
	bool started = em_node_init() && em_route_token_init() && em_classify_init()
				   && em_pcscf_init() && em_scscf_init() && em_ecscf_init()
				   && em_data_init(em_ecscf_check_data);

	return started ? 0 : -1;
}

static int child_init(int rank)
{
	bool started = em_pcscf_child_init(rank) && em_scscf_child_init(rank)
				   && em_ecscf_child_init(rank);

	return started ? 0 : -1;
}

struct module_exports exports = {
		.name = "ims_emergency",
		.dlflags = DEFAULT_DLFLAGS,
		.cmds = commands,
		.params = parameters,
		.rpc_methods = rpc_commands,
		.pv_items = variables,
		.init_mod_f = mod_init,
		.init_child_f = child_init,
};

int mod_register(char *path, int *dlflags, void *p1, void *p2)
{
	(void)path, (void)dlflags, (void)p1, (void)p2;
	sr_kemi_modules_add(kemi_functions);
	return 0;
}
