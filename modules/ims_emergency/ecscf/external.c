#include "ecscf/external.h"

#include "common/node.h"
#include "common/sip.h"
#include "ecscf/attempt.h"
#include "ecscf/destination.h"
#include "ecscf/failure.h"
#include "ecscf/health.h"
#include "ecscf/settings.h"
#include "ecscf/statistics.h"
#include "ecscf/suspension.h"
#include "ecscf/way.h"
#include "lookup/lookup.h"

/* The lookup process keeps the deadline. tm's timer, this much later, covers
 * for that process. */
#define WATCHDOG_MS 250

/* Set in the lookup process while it runs the resumed route. */
static const em_lookup_result_t *answer;

void em_external_take_answer(
		em_call_t *call, em_location_t *location, const sip_msg_t *msg)
{
	if(!answer)
		return;
	call->awaits_lookup = false;
	if(!call->lookup_failure)
		call->lookup_failure = answer->failure;
	if(answer->has_position)
		location->position = answer->position;
	for(size_t i = 0; i < answer->uri_count; i++) {
		em_offer_t offer = {.source = EM_SOURCE_LOST,
				.psap = answer->name[0] ? answer->name : answer->uris[0],
				.uri = answer->uris[i]};

		if(!em_way_is_own(em_slice(offer.uri)))
			em_call_add(call, &offer, msg);
	}
	if(answer->uri_count && !call->attempts)
		call->lookup_failure =
				em_next_hop_exists(answer->uris[0]) ? "lost_error" : "no_bgcf";
}

static void resume(const em_lookup_result_t *result, void *suspension)
{
	answer = result;
	em_suspension_resume(suspension);
	answer = NULL;
}

static bool start_lookup(em_call_t *call, sip_msg_t *msg,
		const em_location_t *location, em_slice_t route)
{
	ticks_t left = em_ticks_until(call->lookup_deadline);
	em_suspension_t *suspension =
			em_suspend(call, msg, route, left + MS_TO_TICKS(WATCHDOG_MS));

	if(!suspension)
		return false;
	call->awaits_lookup = true;
	if(em_lookup_start(&call->request.service, location,
			   call->lrf ? (int)TICKS_TO_MS(left) : em_ecscf.lookup_timeout,
			   resume, suspension))
		return true;
	call->awaits_lookup = false;
	em_suspension_cancel(suspension);
	return false;
}

static bool ask_servers(em_call_t *call, sip_msg_t *msg, em_slice_t route)
{
	em_message_t message = em_sip_message(msg);
	const char *failure = NULL;
	em_location_t location;

	em_location_read(&location, &message);
	if(em_ecscf.obey_geolocation_routing && location.routing_forbidden)
		return false;
	if(em_lookup_wanted(&location, &failure)) {
		if(start_lookup(call, msg, &location, route))
			return true;
		failure = "lookup_unavailable";
	}
	if(!call->lookup_failure)
		call->lookup_failure = failure;
	return false;
}

static bool ask_lrf(em_call_t *call, sip_msg_t *msg)
{
	em_offer_t offer = {
			.source = EM_SOURCE_LRF, .psap = "LRF", .uri = em_ecscf.lrf_uri};

	if(!em_health_is_down(offer.uri) && em_guarded_transaction(msg))
		call->lrf = em_attempt_create(&offer);
	if(call->lrf) {
		call->lrf->is_lrf = true;
		call->lrf->hop = (em_next_hop_t){.routes = {offer.uri}};
		em_call_advance(call, call->lrf);
		if(em_next_hop_apply(msg, &call->lrf->hop, em_slice(call->request_uri))
				&& em_destination_apply(call->lrf, msg) != EM_NAME_PENDING
				&& em_tm.t_relay(msg, NULL, NULL) > 0)
			return true;
		em_attempt_settle_unsent(call, msg);
	}
	if(!call->lookup_failure) {
		call->lookup_failure = "lrf_unavailable";
		em_ecscf_count(EM_COUNT_LRF_FAILURES);
	}
	return false;
}

bool em_external_ask(sip_msg_t *msg, em_slice_t route)
{
	bool has_lrf = em_is_set(em_ecscf.lrf_uri);
	em_call_t *call;

	if(!has_lrf && !em_lookup_is_configured())
		return false;
	call = em_call_begin(msg);
	if(!call || !em_call_forget_plan(call))
		return false;
	if(!call->lookup_deadline) {
		call->lookup_deadline =
				get_ticks_raw() + MS_TO_TICKS((ticks_t)em_ecscf.lookup_timeout);
		if(has_lrf && ask_lrf(call, msg))
			return true;
	}
	if(call->attempts || call->has_asked_lookup || !em_lookup_is_configured()
			|| TICKS_GE(get_ticks_raw(), call->lookup_deadline))
		return false;
	call->has_asked_lookup = true;
	return ask_servers(call, msg, route);
}
