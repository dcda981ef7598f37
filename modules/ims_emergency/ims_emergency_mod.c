/* ims_emergency: emergency calls for the P-, S- and E-CSCF of an IMS core.
 * SPDX-License-Identifier: GPL-2.0-or-later */
#include "core/kemi.h"
#include "core/mod_fix.h"
#include "core/sr_module.h"

#include "api/detection_api.h"
#include "api/dialog_api.h"
#include "api/ecscf_api.h"
#include "api/pcscf_api.h"
#include "api/scscf_api.h"
#include "api/variable.h"
#include "common/event.h"
#include "common/node.h"
#include "common/route_token.h"

MODULE_VERSION

/* clang-format off */
static cmd_export_t commands[] = {
	{"emergency_own_dialog", w_emergency_own_dialog, 0, 0, 0, REQUEST_ROUTE},
	EM_DETECTION_COMMANDS EM_PCSCF_COMMANDS EM_SCSCF_COMMANDS EM_ECSCF_COMMANDS
	{0}
};

static sr_kemi_t kemi_functions[] = {
	{str_init("ims_emergency"), str_init("emergency_own_dialog"),
		SR_KEMIP_INT, ki_emergency_own_dialog, {SR_KEMIP_NONE}},
	EM_DETECTION_KEMI EM_PCSCF_KEMI EM_SCSCF_KEMI EM_ECSCF_KEMI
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
	EM_ECSCF_PARAMETERS
	{0}
};

static rpc_export_t rpc_commands[] = {
	EM_DETECTION_RPC EM_PCSCF_RPC EM_SCSCF_RPC EM_ECSCF_RPC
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
				   && em_ecscf_init();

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
