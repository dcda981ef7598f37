/* What the S-CSCF role offers to scripts and to RPC. */
#ifndef EM_SCSCF_API_H
#define EM_SCSCF_API_H

#include "core/parser/msg_parser.h"
#include "core/rpc.h"

#include "scscf/settings.h"

int ki_is_emergency_register(sip_msg_t *msg);
int w_is_emergency_register(sip_msg_t *msg, char *p1, char *p2);
int ki_emergency_register(sip_msg_t *msg);
int w_emergency_register(sip_msg_t *msg, char *p1, char *p2);
int ki_emergency_lookup(sip_msg_t *msg);
int w_emergency_lookup(sip_msg_t *msg, char *p1, char *p2);
int ki_emergency_fall_back(sip_msg_t *msg);
int w_emergency_fall_back(sip_msg_t *msg, char *p1, char *p2);

extern const char *em_rpc_bindings_doc[];
void em_rpc_bindings(rpc_t *rpc, void *context);

/* Rows of the module's export tables, each ending in a comma. */
/* clang-format off */
#define EM_SCSCF_COMMANDS \
	{"is_emergency_register", w_is_emergency_register, 0, 0, 0, ANY_ROUTE}, \
	{"emergency_register", w_emergency_register, 0, 0, 0, \
		REQUEST_ROUTE | FAILURE_ROUTE}, \
	{"emergency_lookup", w_emergency_lookup, 0, 0, 0, \
		REQUEST_ROUTE | FAILURE_ROUTE}, \
	{"emergency_fall_back", w_emergency_fall_back, 0, 0, 0, \
		REQUEST_ROUTE | FAILURE_ROUTE},
#define EM_SCSCF_KEMI \
	{str_init("ims_emergency"), str_init("is_emergency_register"), \
		SR_KEMIP_INT, ki_is_emergency_register, {SR_KEMIP_NONE}}, \
	{str_init("ims_emergency"), str_init("emergency_register"), \
		SR_KEMIP_INT, ki_emergency_register, {SR_KEMIP_NONE}}, \
	{str_init("ims_emergency"), str_init("emergency_lookup"), \
		SR_KEMIP_INT, ki_emergency_lookup, {SR_KEMIP_NONE}}, \
	{str_init("ims_emergency"), str_init("emergency_fall_back"), \
		SR_KEMIP_INT, ki_emergency_fall_back, {SR_KEMIP_NONE}},
#define EM_SCSCF_PARAMETERS \
	{"min_expires", PARAM_INT, &em_scscf.lifetimes.min}, \
	{"default_expires", PARAM_INT, &em_scscf.lifetimes.usual}, \
	{"max_expires", PARAM_INT, &em_scscf.lifetimes.max}, \
	{"identity_pattern", PARAM_STRING, &em_scscf.identity_pattern}, \
	{"usrloc_domain", PARAM_STRING, &em_scscf.usrloc_domain}, \
	{"allow_ordinary_calls", PARAM_INT, &em_scscf.allow_ordinary_calls}, \
	{"callback_timeout", PARAM_INT, &em_scscf.callback_timeout}, \
	{"hss_timeout", PARAM_INT, &em_scscf.hss_timeout}, \
	{"db_url", PARAM_STRING, &em_scscf.db_url}, \
	{"db_timeout", PARAM_INT, &em_scscf.db_timeout}, \
	{"db_poll_interval", PARAM_INT, &em_scscf.db_poll_interval},
#define EM_SCSCF_RPC \
	{"ims_emergency.bindings", em_rpc_bindings, em_rpc_bindings_doc, 0},
/* clang-format on */

bool em_scscf_init(void);
bool em_scscf_child_init(int rank);

#endif
