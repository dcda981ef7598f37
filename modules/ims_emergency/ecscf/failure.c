#include "ecscf/failure.h"

#include "common/node.h"
#include "ecscf/attempt.h"
#include "ecscf/health.h"
#include "ecscf/redirect.h"
#include "ecscf/settings.h"
#include "ecscf/statistics.h"

const char *em_attempt_reason(const em_attempt_t *attempt)
{
	switch(attempt->result) {
		case EM_RESULT_SILENT:
			return attempt->is_lrf ? "lrf_timeout" : "psap_silent";
		case EM_RESULT_NO_RINGING:
			return attempt->is_lrf ? "lrf_timeout" : "psap_no_ringing";
		case EM_RESULT_UNANSWERED:
			return "psap_unanswered";
		case EM_RESULT_UNREACHABLE:
			return attempt->is_lrf ? "lrf_error" : "psap_unreachable";
		case EM_RESULT_UNRESOLVED:
			return attempt->is_lrf ? "lrf_error" : "psap_unresolved";
		case EM_RESULT_CHOSEN:
			return "psap_skipped";
		default:
			return attempt->is_lrf ? "lrf_error" : "psap_refused";
	}
}

/* RFC 3263 4.3, but one target's addresses must not use up the next one's time
 * or branches. */
static bool deserves_another_address(const em_attempt_t *attempt)
{
	bool is_of_server = attempt->result == EM_RESULT_SILENT
						|| attempt->result == EM_RESULT_UNREACHABLE
						|| attempt->status == 503;

	if(!is_of_server || attempt->has_rung || !em_attempt_next_address(attempt))
		return false;
	if(!attempt->deadline)
		return em_branches_left() > 0;
	return em_branches_left() > EM_BRANCHES_FOR_DEFAULT
		   && em_ticks_until(attempt->deadline)
					  > MS_TO_TICKS((ticks_t)em_ecscf.psap_timeout);
}

bool em_attempt_take_next_address(em_attempt_t *attempt)
{
	if(!attempt->has_address_to_try)
		return false;
	attempt->has_address_to_try = false;
	attempt->addresses = em_attempt_next_address(attempt);
	attempt->status = 0;
	attempt->result = EM_RESULT_CHOSEN;
	return true;
}

static bool says_target_is_dead(const em_attempt_t *attempt)
{
	return attempt->result == EM_RESULT_SILENT
		   || attempt->result == EM_RESULT_UNREACHABLE
		   || attempt->result == EM_RESULT_UNRESOLVED
		   || (attempt->result == EM_RESULT_NO_RINGING && attempt->is_lrf);
}

static void settle(em_call_t *call, em_result_t result, sip_msg_t *msg)
{
	em_attempt_t *attempt = call->current;

	attempt->result = result;
	if(result == EM_RESULT_CANCELLED || result == EM_RESULT_REDIRECTED)
		return;
	attempt->has_address_to_try = deserves_another_address(attempt);
	if(says_target_is_dead(attempt) && !attempt->has_address_to_try)
		em_health_mark_down(attempt->offer.psap, attempt->offer.uri,
				attempt->hop.routes[0]);
	if(attempt->is_lrf) {
		call->lookup_failure = em_attempt_reason(attempt);
		em_ecscf_count(EM_COUNT_LRF_FAILURES);
	}
	LM_WARN("call %s: %s failed: %s, status %d\n", em_loggable_call_id(msg),
			attempt->offer.uri, em_attempt_reason(attempt), attempt->status);
}

void em_attempt_settle_unsent(em_call_t *call, sip_msg_t *msg)
{
	tm_cell_t *t = em_tm.t_gett();

	if(!call->current || call->current->result != EM_RESULT_PENDING)
		return;
	/* Neither a CANCEL nor a lack of memory here says that a target is dead. */
	if(t && t != T_UNDEFINED && (t->flags & T_CANCELED))
		settle(call, EM_RESULT_CANCELLED, msg);
	else if(ser_error == E_OUT_OF_MEM || ser_error == E_CFG)
		settle(call, EM_RESULT_REFUSED, msg);
	else if(call->current->has_no_address)
		settle(call, EM_RESULT_UNRESOLVED, msg);
	else
		settle(call, EM_RESULT_UNREACHABLE, msg);
}

static em_result_t result_of_failure(
		em_call_t *call, tm_cell_t *t, const struct tmcb_params *params)
{
	const em_attempt_t *attempt = call->current;

	if(t->flags & T_CANCELED)
		return EM_RESULT_CANCELLED;
	if(params->rpl && params->rpl != FAKED_REPLY)
		return params->code < 400
							   && em_redirect_follow(
									   call, params->req, params->rpl)
					   ? EM_RESULT_REDIRECTED
					   : EM_RESULT_REFUSED;
	if(!attempt->status)
		return EM_RESULT_SILENT;
	return attempt->has_rung ? EM_RESULT_UNANSWERED : EM_RESULT_NO_RINGING;
}

void em_attempt_settle(
		em_call_t *call, tm_cell_t *t, const struct tmcb_params *params)
{
	if(em_attempt_waits_for_address(call->current))
		settle(call, EM_RESULT_UNRESOLVED, params->req);
	else if(call->current && call->current->result == EM_RESULT_PENDING)
		settle(call, result_of_failure(call, t, params), params->req);
}
