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

/* clang-format off */
static cmd_export_t commands[] = {
	{"emergency_own_dialog", w_emergency_own_dialog, 0, 0, 0, REQUEST_ROUTE},
	EM_DETECTION_COMMANDS EM_PCSCF_COMMANDS EM_SCSCF_COMMANDS
	{"select_psap", w_select_psap, 0, fixup_select_psap, 0, FORWARDING_ROUTES},
	{"emergency_next_psap", w_emergency_next_psap, 0, fixup_next_psap, 0,
		FORWARDING_ROUTES},
	{"emergency_locate", w_emergency_locate, 1, fixup_spve_null,
		fixup_free_spve_null, FORWARDING_ROUTES},
	{"emergency_track", w_emergency_track, 0, 0, 0, REQUEST_ROUTE},
	{0}
};

static sr_kemi_t kemi_functions[] = {
	{str_init("ims_emergency"), str_init("emergency_own_dialog"),
		SR_KEMIP_INT, ki_emergency_own_dialog, {SR_KEMIP_NONE}},
	EM_DETECTION_KEMI EM_PCSCF_KEMI EM_SCSCF_KEMI
	{str_init("ims_emergency"), str_init("select_psap"),
		SR_KEMIP_INT, ki_select_psap, {SR_KEMIP_NONE}},
	{str_init("ims_emergency"), str_init("emergency_next_psap"),
		SR_KEMIP_INT, ki_emergency_next_psap, {SR_KEMIP_NONE}},
	{str_init("ims_emergency"), str_init("emergency_locate"),
		SR_KEMIP_INT, ki_emergency_locate, {SR_KEMIP_STR}},
	{str_init("ims_emergency"), str_init("emergency_track"),
		SR_KEMIP_INT, ki_emergency_track, {SR_KEMIP_NONE}},
	{.func = NULL}
};

static param_export_t parameters[] = {
	{"data_dir", PARAM_STRING, &em_node.data_dir},
	{"start_without_data", PARAM_INT, &em_node.start_without_data},
	{"test_calls", PARAM_INT, &em_node.test_calls},
	{"log_personal_data", PARAM_INT, &em_node.log_personal_data},
	{"route_secret", PARAM_STRING, &em_route_secret},
	{"event_callback", PARAM_STR, &em_event_callback},
	EM_DETECTION_PARAMETERS EM_PCSCF_PARAMETERS EM_SCSCF_PARAMETERS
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
	EM_LOOKUP_PARAMETERS
	{0}
};

static rpc_export_t rpc_commands[] = {
	EM_DETECTION_RPC EM_PCSCF_RPC EM_SCSCF_RPC EM_LOOKUP_RPC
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
	bool started = em_node_init() && em_route_token_init()
				   && em_detection_init() && em_pcscf_init() && em_scscf_init()
				   && em_ecscf_init() && em_data_init(em_ecscf_check_data);

	return started ? 0 : -1;
}

static int child_init(int rank)
{
	bool started = em_detection_child_init(rank) && em_pcscf_child_init(rank)
				   && em_scscf_child_init(rank) && em_ecscf_child_init(rank);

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
