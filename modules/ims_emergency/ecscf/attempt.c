#include "ecscf/attempt.h"

#include <stdatomic.h>

#include "core/dset.h"
#include "core/mem/shm_mem.h"
#include "core/parser/parse_cseq.h"

#include "common/call_state.h"
#include "common/node.h"
#include "common/sip.h"
#include "ecscf/dialogs.h"
#include "ecscf/failure.h"
#include "ecscf/headers.h"
#include "ecscf/health.h"
#include "ecscf/identity.h"
#include "ecscf/patience.h"
#include "ecscf/record.h"
#include "ecscf/session_timer.h"
#include "ecscf/settings.h"
#include "ecscf/statistics.h"

/* tm needs memory even to refuse a call, or to pass on an answer. With less
 * than this, a new call is better off at another E-CSCF. */
#define LEAST_FREE_MEMORY (256UL << 10)

bool em_script_fails_over;

ticks_t em_ticks_until(ticks_t deadline)
{
	s_ticks_t left = (s_ticks_t)(deadline - get_ticks_raw());

	return left > 0 ? (ticks_t)left : 1;
}

int em_branches_left(void)
{
	tm_cell_t *t = em_tm.t_gett();

	return (int)sr_dst_max_branches
		   - (t && t != T_UNDEFINED ? t->nr_of_outgoings : 0);
}

void em_keep_branch_route(void)
{
	tm_cell_t *t = em_tm.t_gett();

	if(t && t != T_UNDEFINED && !t->on_branch)
		t->on_branch = t->on_branch_delayed;
}

void em_attempt_publish(const em_attempt_t *attempt)
{
	em_variable_set(EM_KEY_PSAP, em_slice(attempt->offer.psap));
	em_variable_set(EM_KEY_PSAP_URI, em_slice(attempt->offer.uri));
	em_variable_set(
			EM_KEY_SOURCE, em_slice(em_source_name(attempt->offer.source)));
}

void em_call_set_timers(
		em_call_t *call, tm_cell_t *t, ticks_t silence, ticks_t no_ringing)
{
	if(!call->full_timeout) {
		call->full_timeout = t->fr_timeout;
		call->full_ringing_timeout = t->fr_inv_timeout;
	}
	t->fr_timeout = silence ? silence : call->full_timeout;
	t->fr_inv_timeout = no_ringing ? no_ringing : call->full_ringing_timeout;
}

/* Whether the script would find a target after that many more branches. */
static bool has_other_target(const em_call_t *call, int branches)
{
	return em_script_fails_over
		   && em_call_pick(call, em_branches_left() - branches);
}

ticks_t em_attempt_dns_patience(const em_call_t *call)
{
	return has_other_target(call, 1)
				   ? MS_TO_TICKS((ticks_t)em_ecscf.psap_timeout)
				   : 0;
}

void em_attempt_note_branch(em_attempt_t *attempt, int branch)
{
	if(attempt->first_branch < 0)
		attempt->first_branch = branch;
}

static void start_timers(em_call_t *call, tm_cell_t *t)
{
	em_attempt_t *attempt = call->current;
	ticks_t timeout = MS_TO_TICKS((ticks_t)em_ecscf.psap_timeout);
	ticks_t deadline = MS_TO_TICKS((ticks_t)em_ecscf.psap_deadline);
	ticks_t silence = 0, no_ringing = 0;

	deadline = deadline > timeout ? deadline : timeout;
	/* Other methods get no 100, so a working target looks silent. */
	timeout = is_invite(t) ? timeout : deadline;
	if(attempt->is_lrf) {
		silence = no_ringing = em_ticks_until(call->lookup_deadline);
	} else if(t->on_failure && has_other_target(call, 1)) {
		silence = timeout;
		/* A target's addresses share one deadline. */
		no_ringing = attempt->deadline ? em_ticks_until(attempt->deadline)
									   : deadline;
	} else if(t->on_failure && em_script_fails_over
			  && em_attempt_next_address(attempt)) {
		silence = timeout;
	}
	attempt->deadline = no_ringing ? get_ticks_raw() + no_ringing : 0;
	em_call_set_timers(call, t, silence, no_ringing);
	/* Or after a long wait each further target would time out at once. */
	em_patience_extend(
			t, t->fr_timeout + (is_invite(t) ? t->fr_inv_timeout : 0));
}

/* tm gives this a copy of the edits, so none reaches a later attempt. */
static void on_branch(em_call_t *call, tm_cell_t *t, sip_msg_t *msg)
{
	em_attempt_t *attempt = call->current;

	if(!attempt || attempt->result > EM_RESULT_PENDING)
		return;
	if(attempt->result == EM_RESULT_CHOSEN) {
		em_attempt_note_branch(attempt, t->nr_of_outgoings);
		attempt->latest_branch = t->nr_of_outgoings;
		attempt->result = EM_RESULT_PENDING;
		start_timers(call, t);
	}
	t->flags |= T_DISABLE_6xx;
	/* The own Route, and any that the sender put below it. */
	em_sip_remove_headers(msg, "Route");
	if(!attempt->is_lrf) {
		em_write_request_headers(call, msg);
		em_dialogs_update(msg, &attempt->offer);
	}
}

static em_attempt_t *attempt_of_branch(const em_call_t *call, int branch)
{
	em_attempt_t *found = NULL;

	for(em_attempt_t *at = call->first_tried; at; at = at->next_tried)
		if(at->first_branch >= 0 && at->first_branch <= branch)
			found = at;
	return found;
}

/* An LRF only redirects. If it rang or answered, tm would pass that on and the
 * call would end there, so tm is shown a 100 or a failure instead. */
static void disarm_lrf_response(sip_msg_t *response)
{
	if(response->REPLY_STATUS < 300)
		response->REPLY_STATUS = response->REPLY_STATUS < 200 ? 100 : 502;
}

/* tm restarts its timer on each 100, which must not move the deadline. */
static void time_provisional(
		const em_call_t *call, em_attempt_t *attempt, tm_cell_t *t, int status)
{
	if(status > 100)
		attempt->has_rung = true;
	if(attempt->deadline && !attempt->has_rung)
		t->fr_inv_timeout = em_ticks_until(attempt->deadline);
	/* No lock is held, so another process may just have seen it ring. */
	atomic_thread_fence(memory_order_seq_cst);
	if(attempt->has_rung && is_invite(t))
		em_patience_ringing(t, call->full_ringing_timeout);
}

/* tm would discard the answer of a branch that it has timed out, though a call
 * taker is on the line and the next target has not answered. */
static void accept_late_answer(tm_cell_t *t)
{
	struct ua_client *branch = &t->uac[em_tm.t_gett_branch()];

	if(!(branch->request.flags & F_RB_TIMEOUT) || t->uas.status >= 200)
		return;
	branch->last_received = 100;
	/* tm drops every response while the next target waits for DNS. */
	t->flags &= ~T_ASYNC_SUSPENDED;
}

static void on_response(em_call_t *call, tm_cell_t *t, sip_msg_t *response)
{
	em_attempt_t *attempt = attempt_of_branch(call, em_tm.t_gett_branch());
	int status = (int)response->REPLY_STATUS;

	if(!attempt || get_cseq(response)->method_id == METHOD_CANCEL)
		return;
	if(attempt->is_lrf)
		disarm_lrf_response(response);
	else if(status > 100)
		em_write_response_headers(call, attempt, t->uas.request, response);
	/* An LRF that sends a 100 and then hangs is no better than a dead one. */
	if(!attempt->is_lrf || status >= 200)
		em_health_mark_up(attempt->offer.uri);
	if(response->REPLY_STATUS / 100 == 2)
		accept_late_answer(t);
	/* An address that was given up says nothing of the one in use. */
	if(attempt->result != EM_RESULT_PENDING
			|| em_tm.t_gett_branch() < attempt->latest_branch)
		return;
	attempt->status = status;
	if(response->REPLY_STATUS < 200)
		time_provisional(call, attempt, t, (int)response->REPLY_STATUS);
}

/* Runs under tm's reply lock, so no timer can move the call on meanwhile. */
static void on_answer(em_call_t *call, tm_cell_t *t, sip_msg_t *response)
{
	em_attempt_t *attempt = attempt_of_branch(call, em_tm.t_gett_branch());

	if(em_session_timer_applies(t->uas.request))
		em_dialogs_expire_in(
				response, em_session_timer_response(response, t->uas.request));
	if(!attempt || t->uas.status >= 200)
		return;
	t->fr_timeout = call->full_timeout; /* also times a CANCEL */
	attempt->result = EM_RESULT_ANSWERED;
	attempt->status = (int)response->REPLY_STATUS;
	if(attempt != call->current) {
		em_attempt_publish(attempt);
		em_dialogs_update(response, &attempt->offer);
	}
}

static void on_failure(
		em_call_t *call, tm_cell_t *t, const struct tmcb_params *params)
{
	em_call_set_timers(call, t, 0, 0);
	if(call->awaits_lookup) {
		call->awaits_lookup = false;
		call->lookup_failure = "lookup_timeout";
	}
	em_attempt_settle(call, t, params);
}

static void on_cancel(const em_call_t *call, tm_cell_t *t)
{
	if(em_attempt_waits_for_address(call->current))
		call->current->result = EM_RESULT_CANCELLED;
	/* This also times the CANCEL that goes to a target that has responded. */
	if(call->current && call->current->status)
		t->fr_timeout = call->full_timeout;
	em_patience_cancelled(t, MS_TO_TICKS((ticks_t)em_ecscf.psap_timeout));
}

static void on_event(tm_cell_t *t, int type, struct tmcb_params *params)
{
	em_call_t *call = *params->param;
	sip_msg_t *response = params->rpl == FAKED_REPLY ? NULL : params->rpl;

	if(type == TMCB_REQUEST_FWDED) {
		on_branch(call, t, params->req);
	} else if(type == TMCB_RESPONSE_IN && response) {
		on_response(call, t, response);
	} else if(type == TMCB_ON_FAILURE) {
		on_failure(call, t, params);
	} else if(type == TMCB_RESPONSE_FWDED && response && params->code >= 200) {
		on_answer(call, t, response);
	} else if(type == TMCB_E2ECANCEL_IN) {
		on_cancel(call, t);
	} else if(type == TMCB_RESPONSE_READY && params->code >= 200) {
		call->is_cancelled = t->flags & T_CANCELED;
		em_record_call(call, t->uas.request, params->code);
	}
}

/* The script asks several times for one request. */
static void report_no_memory(sip_msg_t *msg)
{
	static msg_ctx_id_t reported;

	if(msg_ctx_id_match(msg, &reported) == 1)
		return;
	msg_ctx_id_set(msg, &reported);
	LM_ERR("call %s: out of shared memory\n", em_loggable_call_id(msg));
	em_ecscf_count(EM_COUNT_FAILED);
}

em_call_t *em_call_begin(sip_msg_t *msg)
{
	int events = TMCB_REQUEST_FWDED | TMCB_RESPONSE_IN | TMCB_ON_FAILURE
				 | TMCB_RESPONSE_FWDED | TMCB_RESPONSE_READY
				 | TMCB_E2ECANCEL_IN;
	em_call_t *call = em_call_find();
	em_request_class_t request;

	if(call)
		return call->is_watched ? call : NULL;
	if(!em_classify(&request, msg))
		return NULL;
	/* The host may not have called emergency_screen(), and tm cannot forward a
	 * URN that it cannot parse. */
	if(!request.number[0])
		em_use_urn(msg, &request.service);
	if(shm_available_safe() >= LEAST_FREE_MEMORY)
		call = em_call_create(msg, &request);
	/* Unwatched, it would go out with the wrong headers and no route token. */
	if(!call
			|| em_tm.register_tmcb(msg, NULL, events, on_event, call, NULL)
					   < 0) {
		report_no_memory(msg);
		return NULL;
	}
	call->is_watched = true;
	em_charging_save(&call->charging, msg);
	em_charging_ensure_icid(&call->charging);
	call->is_private = em_identity_is_private(msg);
	return call;
}
