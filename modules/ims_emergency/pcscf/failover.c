#include "pcscf/failover.h"

#include <stdatomic.h>
#include <stdio.h>

#include "core/action.h"
#include "core/dset.h"
#include "core/dst_blocklist.h"
#include "core/kemi.h"
#include "core/route.h"
#include "core/script_cb.h"
#include "modules/tm/timer.h"

#include "common/branch_timer.h"
#include "common/call_state.h"
#include "common/classify.h"
#include "common/node.h"
#include "pcscf/ecscf_list.h"
#include "pcscf/headers.h"
#include "pcscf/refusal.h"
#include "pcscf/request.h"
#include "pcscf/settings.h"
#include "pcscf/statistics.h"

#define STATE "ims_emergency_pcscf"
/* tm's internal code for a branch that could not be sent. */
#define SEND_FAILED 908
/* A PSAP's queue can outlast the timers that suit ordinary calls. */
#define RINGING_SECONDS 3600

/* What the host had armed before the first attempt. */
typedef struct host_settings {
	unsigned short on_failure, on_branch, on_branch_failure;
	ticks_t timeout, ring_timeout;
} host_settings_t;

typedef struct call {
	char urn[EM_SERVICE_URI_SIZE];
	bool was_dialled;
	bool is_answered;
	bool never_left;
	/* tm keeps edits for later branches only if a request route made them. */
	bool edits_are_kept;
	host_settings_t host;
	em_ecscf_list_t ecscfs;
	size_t tried;
	atomic_uint branches_rung; /* a bit each */
	/* Of the current attempt: */
	int first_branch;
	ticks_t deadline;
	bool has_deadline;
} call_t;

static bool aim(sip_msg_t *msg, const call_t *call, const em_ecscf_t *ecscf)
{
	char route[EM_ECSCF_URI_SIZE + sizeof("<;lr>")];
	str destination = em_to_str(em_slice(ecscf->uri)), path = {route, 0};

	path.len = snprintf(route, sizeof(route), "<%s%s>", ecscf->uri,
			em_uri_has_param(em_slice(ecscf->uri), "lr") ? "" : ";lr");
	clear_branches();
	set_force_socket(msg, ecscf->socket);
	return em_sip_set_request_uri(msg, em_slice(call->urn))
		   && set_dst_uri(msg, &destination) == 0
		   && set_path_vector(msg, &path) == 0;
}

/* A live E-CSCF is not given up for one that is thought dead. */
static bool has_better_hope(const call_t *call, const em_ecscf_t *current)
{
	return call->tried < call->ecscfs.count
		   && (current->is_last_resort
				   || !call->ecscfs.items[call->tried].is_last_resort);
}

static void arm(struct cell *t, call_t *call, const em_ecscf_t *ecscf)
{
	ticks_t timeout = MS_TO_TICKS(em_pcscf_parameters.ecscf_timeout);
	ticks_t deadline = MS_TO_TICKS(em_pcscf_parameters.ecscf_deadline);

	call->first_branch = t->nr_of_outgoings;
	call->has_deadline = has_better_hope(call, ecscf);
	call->deadline = get_ticks_raw() + deadline;
	if(!is_invite(t) || (call->has_deadline && deadline < timeout))
		timeout = deadline;
	t->fr_timeout = timeout;
	t->fr_inv_timeout = call->host.ring_timeout;
	/* tm clears the branch routes after one use. The failure route waits for
	 * the last attempt, since it would end the media session. */
	t->on_branch = call->host.on_branch;
	t->on_branch_failure = call->host.on_branch_failure;
	t->on_failure = 0;
}

#ifdef USE_DST_BLOCKLIST
/* An E-CSCF that only the blocklist kept us from gets its turn at the end. */
static void postpone_if_blocked(
		struct cell *t, call_t *call, const em_ecscf_t *ecscf, sip_msg_t *msg)
{
	em_ecscf_list_t *list = &call->ecscfs;
	struct ua_client *branch = &t->uac[call->first_branch];
	em_ecscf_t postponed = *ecscf;

	if(t->nr_of_outgoings == call->first_branch || ecscf->blocked.proto
			|| branch->icode == SEND_FAILED
			|| !cfg_get(core, core_cfg, use_dst_blocklist)
			|| !dst_is_blocklisted(&branch->request.dst, msg))
		return;
	postponed.is_last_resort = true;
	postponed.blocked = branch->request.dst;
	call->tried--;
	memmove(&list->items[call->tried], &list->items[call->tried + 1],
			(list->count - call->tried - 1) * sizeof(postponed));
	list->items[list->count - 1] = postponed;
}

static void unblock(em_ecscf_t *ecscf, sip_msg_t *msg)
{
	if(ecscf->blocked.proto)
		dst_blocklist_del(&ecscf->blocked, msg);
}
#else
#define postpone_if_blocked(t, call, ecscf, msg)
#define unblock(ecscf, msg)
#endif

/* False once no E-CSCF is left. */
static bool try_next(struct cell *t, call_t *call, sip_msg_t *msg)
{
	while(call->tried < call->ecscfs.count && !(t->flags & T_CANCELED)) {
		em_ecscf_t *ecscf = &call->ecscfs.items[call->tried++];

		if(t->nr_of_outgoings > call->first_branch || call->tried > 1)
			counter_inc(em_pcscf_counters.failovers);
		if(ecscf->is_last_resort)
			counter_inc(em_pcscf_counters.last_resorts);
		LM_INFO("call %s: %s goes to E-CSCF %s%s\n", em_loggable_call_id(msg),
				call->urn, ecscf->uri,
				ecscf->is_last_resort ? ", as a last resort" : "");
		unblock(ecscf, msg);
		arm(t, call, ecscf);
		if(aim(msg, call, ecscf) && em_tm.t_relay(msg, NULL, NULL) > 0)
			return true;
		LM_WARN("call %s: cannot send to E-CSCF %s\n", em_loggable_call_id(msg),
				ecscf->uri);
		postpone_if_blocked(t, call, ecscf, msg);
	}
	return false;
}

static void refuse(sip_msg_t *msg, em_refusal_t refusal)
{
	em_refusal_set(refusal);
	em_refusal_send(msg);
}

static void give_up(struct cell *t, sip_msg_t *msg)
{
	if(t && t->flags & T_CANCELED)
		em_tm.t_reply(msg, 487, "Request Terminated");
	else
		refuse(msg, EM_REFUSAL_NO_ECSCF);
}

static void run_hosts_failure_route(const call_t *call, sip_msg_t *msg)
{
	sr_kemi_eng_t *kemi = sr_kemi_eng_get();
	int route = call->host.on_failure;

	if(!route || exec_pre_script_cb(msg, FAILURE_CB_TYPE) <= 0)
		return;
	if(kemi)
		sr_kemi_route(kemi, msg, FAILURE_ROUTE,
				sr_kemi_cbname_lookup_idx(route), NULL);
	else
		run_top_route(failure_rt.rlist[route], msg, NULL);
	exec_post_script_cb(msg, FAILURE_CB_TYPE);
}

/* Whether the response, or its absence, says that another E-CSCF may help. */
static bool calls_for_next(const struct tmcb_params *event)
{
	return event->rpl == FAKED_REPLY || event->code < 400 || event->code == 480
		   || event->code == 503;
}

/* fr_timeout also bounds how long tm repeats a CANCEL or a final response, and
 * a 380 that is lost on the radio must come again. */
static void restore_timeout(struct cell *t, const call_t *call)
{
	t->fr_timeout = call->host.timeout;
}

static void on_failure(struct cell *t, int type, struct tmcb_params *event)
{
	call_t *call = *event->param;
	sip_msg_t *msg = event->req;

	(void)type;
	restore_timeout(t, call);
	if(t->flags & T_CANCELED) {
		if(event->code != 487)
			give_up(t, msg);
	} else if(call->never_left) {
		give_up(t, msg);
	} else if(calls_for_next(event)) {
		LM_WARN("call %s: E-CSCF %s %s %d\n", em_loggable_call_id(msg),
				call->ecscfs.items[call->tried - 1].uri,
				event->rpl == FAKED_REPLY ? "did not ring or answer, local"
										  : "answered",
				event->code);
		if((call->edits_are_kept || em_request_prepare(msg))
				&& try_next(t, call, msg))
			return;
		restore_timeout(t, call);
		give_up(t, msg);
	} else if(call->was_dialled) {
		refuse(msg, EM_REFUSAL_ECSCF_FAILURE);
	}
	run_hosts_failure_route(call, msg);
}

static bool is_waiting(const struct ua_client *branch)
{
	return branch->last_received < 200
		   && !(branch->request.flags & (F_RB_TIMEOUT | F_RB_CANCELED));
}

static ticks_t wait_for_ringing(const call_t *call)
{
	s_ticks_t left = (s_ticks_t)(call->deadline - get_ticks_raw());

	if(!call->has_deadline)
		return call->host.ring_timeout;
	return left > 0 ? (ticks_t)left : 1;
}

static void let_ring(struct cell *t, const call_t *call)
{
	ticks_t wait = S_TO_TICKS(RINGING_SECONDS);

	if(wait < call->host.ring_timeout)
		wait = call->host.ring_timeout;
	t->end_of_life = get_ticks_raw() + wait;
	t->fr_inv_timeout = wait;
	restore_timeout(t, call);
}

static ticks_t on_branch_timer(ticks_t now, struct timer_ln *timer, void *data)
{
	return em_branch_timer_run(
			now, timer, data, em_pcscf_parameters.ecscf_deadline);
}

/* tm restarts the branch's timer with fr_inv_timeout, but not for a response
 * that the host's reply route drops. It holds no lock here, so a 180 may pass
 * in another process while this one is at the 100. */
static void time_provisional(
		struct cell *t, call_t *call, int index, int status)
{
	unsigned bit = 1U << index, has_rung;

	t->uac[index].request.timer.f = on_branch_timer;
	if(status > 100)
		atomic_fetch_or(&call->branches_rung, bit);
	do {
		has_rung = atomic_load(&call->branches_rung) & bit;
		if(has_rung)
			let_ring(t, call);
		else
			t->fr_inv_timeout = wait_for_ringing(call);
		restart_rb_fr(&t->uac[index].request, t->fr_inv_timeout);
	} while(has_rung != (atomic_fetch_or(&call->branches_rung, 0) & bit));
}

static void on_response(struct cell *t, int type, struct tmcb_params *event)
{
	int index = em_tm.t_gett_branch();
	struct ua_client *branch = &t->uac[index];
	bool is_given_up = branch->request.flags & F_RB_TIMEOUT;
	call_t *call = *event->param;

	(void)type;
	if(get_cseq(event->rpl)->method_id == METHOD_CANCEL)
		return;
	em_headers_drop_charging(event->rpl);
	if(event->code < 200 && is_invite(t) && is_waiting(branch))
		time_provisional(t, call, index, event->code);
	if(event->code / 100 != 2 || t->uas.status >= 200)
		return;
	/* tm would discard the answer of a branch that it has timed out, though a
	 * call taker is on the line. */
	if(is_given_up)
		branch->last_received = 100;
	if(!call->is_answered)
		counter_inc(em_pcscf_counters.answered);
	call->is_answered = true;
}

static call_t *attach_call(struct cell *t, sip_msg_t *msg)
{
	call_t *call = em_state_attach(STATE, sizeof(*call), NULL);

	if(!call)
		return NULL;
	em_slice_copy(call->urn, sizeof(call->urn), em_sip_request_uri(msg));
	call->was_dialled = em_variable(EM_KEY_NUMBER) != NULL;
	call->edits_are_kept = is_route_type(REQUEST_ROUTE) && !t->nr_of_outgoings;
	call->first_branch = t->nr_of_outgoings;
	call->host = (host_settings_t){t->on_failure, t->on_branch,
			t->on_branch_failure, t->fr_timeout, t->fr_inv_timeout};
	if(em_tm.register_tmcb(NULL, t, TMCB_RESPONSE_IN, on_response, call, NULL)
					< 0
			|| em_tm.register_tmcb(
					   NULL, t, TMCB_ON_FAILURE, on_failure, call, NULL)
					   < 0)
		return NULL;
	return call;
}

/* tm runs no failure route for a request that never left, and the host's has a
 * media session to end. So a branch to nowhere times out at the next tick. */
static bool fail_soon(struct cell *t, call_t *call)
{
	call->never_left = true;
	t->fr_timeout = 1;
	t->on_failure = 0;
	return !(t->flags & T_CANCELED) && em_tm.t_addblind() > 0;
}

bool em_failover_start(sip_msg_t *msg, int set)
{
	em_request_class_t class;
	call_t *call = NULL;
	struct cell *t;
	bool is_prepared;

	if(msg->REQ_METHOD & (METHOD_ACK | METHOD_CANCEL | METHOD_REGISTER)
			|| em_sip_in_dialog(msg) || em_state_find(STATE)
			|| !em_classify(&class, msg))
		return false;
	em_refusal_set(EM_REFUSAL_NONE);
	is_prepared = em_use_urn(msg, &class.service) && em_request_prepare(msg);
	if(!em_current_transaction() && em_tm.t_newtran(msg) == 0)
		return true; /* a retransmission */
	counter_inc(em_pcscf_counters.requests);
	t = em_current_transaction();
	if(t && is_prepared)
		call = attach_call(t, msg);
	if(call)
		em_ecscf_list_read(&call->ecscfs, msg, set);
	if(!call)
		LM_ERR("call %s: out of memory, or not valid SIP\n",
				em_loggable_call_id(msg));
	else if(!call->ecscfs.count)
		LM_ERR("dispatcher set %d holds no E-CSCF\n", set);
	if(!call || (!try_next(t, call, msg) && !fail_soon(t, call)))
		give_up(t, msg);
	return true;
}

bool em_failover_bearer_refused(sip_msg_t *msg)
{
	const call_t *call = em_state_find(STATE);

	if(!call)
		return false;
	counter_inc(em_pcscf_counters.bearers_refused);
	if(call->was_dialled)
		refuse(msg, EM_REFUSAL_NO_BEARER);
	else
		LM_WARN("call %s: goes on without a bearer of its own\n",
				em_loggable_call_id(msg));
	return true;
}
