/* The P-CSCF's script functions and parameters. */
#ifndef EM_PCSCF_API_H
#define EM_PCSCF_API_H

#include "core/parser/msg_parser.h"

#include "pcscf/settings.h"

int ki_build_380_alt_service(
		sip_msg_t *msg, str *reason, str *action, str *path_uri);
int ki_build_380_alt_service_default(sip_msg_t *msg);
int ki_emergency_inspect(sip_msg_t *msg);
int ki_emergency_relay(sip_msg_t *msg, int set);
int ki_emergency_refuse(sip_msg_t *msg);
int ki_emergency_bearer_refused(sip_msg_t *msg);
int ki_emergency_shed(sip_msg_t *msg, int backlog_percent);
int ki_emergency_add_path(sip_msg_t *msg);
int ki_emergency_sign_dialog(sip_msg_t *msg);
int ki_emergency_in_core(sip_msg_t *msg, str *address);

int w_build_380_0(sip_msg_t *msg, char *p1, char *p2);
int w_build_380_1(sip_msg_t *msg, char *reason, char *p2);
int w_build_380_2(sip_msg_t *msg, char *reason, char *action);
int w_build_380_3(sip_msg_t *msg, char *reason, char *action, char *path_uri);
int w_emergency_inspect(sip_msg_t *msg, char *p1, char *p2);
int w_emergency_relay(sip_msg_t *msg, char *set, char *p2);
int w_emergency_refuse(sip_msg_t *msg, char *p1, char *p2);
int w_emergency_bearer_refused(sip_msg_t *msg, char *p1, char *p2);
int w_emergency_shed(sip_msg_t *msg, char *backlog_percent, char *p2);
int w_emergency_add_path(sip_msg_t *msg, char *p1, char *p2);
int w_emergency_sign_dialog(sip_msg_t *msg, char *p1, char *p2);
int w_emergency_in_core(sip_msg_t *msg, char *address, char *p2);

int fixup_emergency_relay(void **parameter, int number);
int fixup_emergency_shed(void **parameter, int number);

#define EM_REPLYING_ROUTES (REQUEST_ROUTE | FAILURE_ROUTE | ONREPLY_ROUTE)

/* Rows of the module's export tables, each ending in a comma. */
/* clang-format off */
#define EM_PCSCF_COMMANDS \
	{"build_380_alt_service", w_build_380_0, 0, 0, 0, EM_REPLYING_ROUTES}, \
	{"build_380_alt_service", w_build_380_1, 1, fixup_spve_all, 0, \
		EM_REPLYING_ROUTES}, \
	{"build_380_alt_service", w_build_380_2, 2, fixup_spve_all, 0, \
		EM_REPLYING_ROUTES}, \
	{"build_380_alt_service", (cmd_function)(void (*)(void))w_build_380_3, 3, \
		fixup_spve_all, 0, EM_REPLYING_ROUTES}, \
	{"emergency_inspect", w_emergency_inspect, 0, 0, 0, REQUEST_ROUTE}, \
	{"emergency_relay", w_emergency_relay, 1, fixup_emergency_relay, 0, \
		REQUEST_ROUTE}, \
	{"emergency_refuse", w_emergency_refuse, 0, 0, 0, REQUEST_ROUTE}, \
	{"emergency_bearer_refused", w_emergency_bearer_refused, 0, 0, 0, \
		EM_REPLYING_ROUTES}, \
	{"emergency_shed", w_emergency_shed, 1, fixup_emergency_shed, 0, \
		REQUEST_ROUTE}, \
	{"emergency_add_path", w_emergency_add_path, 0, 0, 0, REQUEST_ROUTE}, \
	{"emergency_sign_dialog", w_emergency_sign_dialog, 0, 0, 0, \
		REQUEST_ROUTE}, \
	{"emergency_in_core", w_emergency_in_core, 1, fixup_spve_all, 0, \
		ANY_ROUTE},
#define EM_PCSCF_KEMI \
	{str_init("ims_emergency"), str_init("build_380_alt_service"), \
		SR_KEMIP_INT, ki_build_380_alt_service, \
		{SR_KEMIP_STR, SR_KEMIP_STR, SR_KEMIP_STR, SR_KEMIP_NONE}}, \
	{str_init("ims_emergency"), str_init("build_380_alt_service_default"), \
		SR_KEMIP_INT, ki_build_380_alt_service_default, {SR_KEMIP_NONE}}, \
	{str_init("ims_emergency"), str_init("emergency_inspect"), \
		SR_KEMIP_INT, ki_emergency_inspect, {SR_KEMIP_NONE}}, \
	{str_init("ims_emergency"), str_init("emergency_relay"), \
		SR_KEMIP_INT, ki_emergency_relay, {SR_KEMIP_INT, SR_KEMIP_NONE}}, \
	{str_init("ims_emergency"), str_init("emergency_refuse"), \
		SR_KEMIP_INT, ki_emergency_refuse, {SR_KEMIP_NONE}}, \
	{str_init("ims_emergency"), str_init("emergency_bearer_refused"), \
		SR_KEMIP_INT, ki_emergency_bearer_refused, {SR_KEMIP_NONE}}, \
	{str_init("ims_emergency"), str_init("emergency_shed"), \
		SR_KEMIP_INT, ki_emergency_shed, {SR_KEMIP_INT, SR_KEMIP_NONE}}, \
	{str_init("ims_emergency"), str_init("emergency_add_path"), \
		SR_KEMIP_INT, ki_emergency_add_path, {SR_KEMIP_NONE}}, \
	{str_init("ims_emergency"), str_init("emergency_sign_dialog"), \
		SR_KEMIP_INT, ki_emergency_sign_dialog, {SR_KEMIP_NONE}}, \
	{str_init("ims_emergency"), str_init("emergency_in_core"), \
		SR_KEMIP_INT, ki_emergency_in_core, {SR_KEMIP_STR, SR_KEMIP_NONE}},
#define EM_PCSCF_PARAMETERS \
	{"pcscf_uri", PARAM_STRING, &em_pcscf_parameters.pcscf_uri}, \
	{"alt_service_reason", PARAM_STRING, \
		&em_pcscf_parameters.alt_service_reason}, \
	{"alt_service_action", PARAM_STRING, \
		&em_pcscf_parameters.alt_service_action}, \
	{"ecscf_timeout", PARAM_INT, &em_pcscf_parameters.ecscf_timeout}, \
	{"ecscf_deadline", PARAM_INT, &em_pcscf_parameters.ecscf_deadline}, \
	{"core_networks", PARAM_STRING, &em_pcscf_parameters.core_networks}, \
	{"privileged_senders", PARAM_STRING, \
		&em_pcscf_parameters.privileged_senders}, \
	{"resource_priority", PARAM_STRING, \
		&em_pcscf_parameters.resource_priority}, \
	{"usrloc_domain", PARAM_STRING, &em_pcscf_parameters.usrloc_domain}, \
	{"refuse", PARAM_STRING, &em_pcscf_parameters.refuse}, \
	{"serve_abroad", PARAM_INT, &em_pcscf_parameters.serve_abroad}, \
	{"unserved_services", PARAM_STRING, \
		&em_pcscf_parameters.unserved_services}, \
	{"unserved_access", PARAM_STRING, &em_pcscf_parameters.unserved_access}, \
	{"unserved_areas", PARAM_STRING, &em_pcscf_parameters.unserved_areas},
#define EM_PCSCF_RPC
/* clang-format on */

bool em_pcscf_init(void);
bool em_pcscf_child_init(int rank);

#endif
