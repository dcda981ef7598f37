#include "api/ecscf_api.h"

#include "core/kemi.h"
#include "core/mod_fix.h"

#include "common/node.h"
#include "common/sip.h"
#include "ecscf/attempt.h"
#include "ecscf/destination.h"
#include "ecscf/dialogs.h"
#include "ecscf/external.h"
#include "ecscf/health.h"
#include "ecscf/in_dialog.h"
#include "ecscf/permit.h"
#include "ecscf/resolver.h"
#include "ecscf/select.h"
#include "ecscf/statistics.h"
#include "lookup/lookup.h"

#define DEFAULT_CALLS_LISTED 100

bool em_ecscf_init(void)
{
	if(!em_ecscf_settings_init() || !em_lookup_init())
		return false;
	return !em_ecscf_is_configured()
		   || (em_ecscf_statistics_init() && em_health_init()
				   && em_dialogs_init() && em_permit_init()
				   && em_resolver_init());
}

bool em_ecscf_child_init(int rank)
{
	/* A KEMI script has no fixups to tell what it calls. */
	if(sr_kemi_eng_get())
		em_script_fails_over = em_script_resolves = true;
	if(rank == PROC_MAIN && em_ecscf_is_configured() && !em_health_start())
		return false;
	return em_resolver_child_init(rank) && em_lookup_child_init(rank);
}

int ki_select_psap(sip_msg_t *msg)
{
	return em_script_result(em_select_psap(msg));
}

int w_select_psap(sip_msg_t *msg, char *p1, char *p2)
{
	(void)p1, (void)p2;
	return ki_select_psap(msg);
}

int fixup_select_psap(void **param, int number)
{
	(void)param, (void)number;
	if(em_ecscf_is_configured())
		return 0;
	em_bad_parameter("default_psap",
			"select_psap() needs it, for calls with no usable location");
	return E_CFG;
}

int ki_emergency_next_psap(sip_msg_t *msg)
{
	return em_script_result(em_next_psap(msg));
}

int w_emergency_next_psap(sip_msg_t *msg, char *p1, char *p2)
{
	(void)p1, (void)p2;
	return ki_emergency_next_psap(msg);
}

int fixup_next_psap(void **param, int number)
{
	(void)param, (void)number;
	em_script_fails_over = true;
	return 0;
}

int ki_emergency_locate(sip_msg_t *msg, str *route)
{
	return em_script_result(em_external_ask(msg, em_from_str(*route)));
}

int w_emergency_locate(sip_msg_t *msg, char *route, char *p2)
{
	str name;

	(void)p2;
	if(fixup_get_svalue(msg, (gparam_t *)route, &name) < 0)
		return -1;
	return ki_emergency_locate(msg, &name);
}

int ki_emergency_resolve(sip_msg_t *msg, str *route)
{
	return em_script_result(em_destination_resolve(msg, em_from_str(*route)));
}

int w_emergency_resolve(sip_msg_t *msg, char *route, char *p2)
{
	str name;

	(void)p2;
	if(fixup_get_svalue(msg, (gparam_t *)route, &name) < 0)
		return -1;
	return ki_emergency_resolve(msg, &name);
}

int fixup_resolve(void **param, int number)
{
	em_script_resolves = true;
	return fixup_spve_null(param, number);
}

int ki_emergency_track(sip_msg_t *msg)
{
	em_call_t *call;

	if(em_sip_in_dialog(msg))
		return em_script_result(em_in_dialog_handle(msg));
	call = em_call_begin(msg);
	if(call)
		em_dialogs_add(msg, call);
	return em_script_result(call);
}

int w_emergency_track(sip_msg_t *msg, char *p1, char *p2)
{
	(void)p1, (void)p2;
	return ki_emergency_track(msg);
}

static bool add_call(rpc_t *rpc, void *list, const em_dialog_info_t *call)
{
	void *row;

	return rpc->array_add(list, "{", &row) >= 0
		   && rpc->struct_add(row, "sssssssd", "call_id", call->call_id, "icid",
					  call->icid, "service", call->service, "source",
					  em_source_name(call->source), "psap", call->psap,
					  "psap_uri", call->psap_uri, "state",
					  call->is_answered ? "answered" : "calling", "seconds",
					  (int)(time(NULL) - call->started))
					  >= 0;
}

const char *em_rpc_calls_doc[] = {
		"Lists the emergency calls in progress: [most]", NULL};

void em_rpc_calls(rpc_t *rpc, void *context)
{
	size_t count = em_dialogs_count(), total = count;
	int most = DEFAULT_CALLS_LISTED;
	em_dialog_info_t *calls;
	void *reply, *list;

	rpc->scan(context, "*.d", &most);
	if(most >= 0 && (size_t)most < count)
		count = (size_t)most;
	calls = em_alloc(&em_heap, count * sizeof(*calls));
	if(!calls) {
		rpc->fault(context, 500, "out of memory");
		return;
	}
	count = em_dialogs_list(calls, count);
	if(rpc->add(context, "{", &reply) >= 0
			&& rpc->struct_add(reply, "d[", "total", (int)total, "calls", &list)
					   >= 0)
		for(size_t i = 0; i < count && add_call(rpc, list, &calls[i]); i++)
			;
	em_free(&em_heap, calls);
}

const char *em_rpc_release_doc[] = {
		"Ends an emergency call with a BYE each way: Call-ID", NULL};

void em_rpc_release(rpc_t *rpc, void *context)
{
	em_error_t error;
	str call_id;

	if(rpc->scan(context, "*.S", &call_id) < 1)
		rpc->fault(context, 400, "give the Call-ID");
	else if(!em_dialogs_release(em_from_str(call_id), &error))
		rpc->fault(context, 404, "%s", error.text);
	else
		LM_NOTICE("call %s: released by RPC\n",
				em_loggable(em_from_str(call_id)));
}
