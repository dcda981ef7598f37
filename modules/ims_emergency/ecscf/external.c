#include "ecscf/external.h"

#include "core/kemi.h"
#include "core/route.h"

#include "common/node.h"
#include "common/sip.h"
#include "ecscf/attempt.h"
#include "ecscf/health.h"
#include "ecscf/settings.h"
#include "ecscf/statistics.h"
#include "lookup/lookup.h"

/* The lookup process keeps the deadline. tm's timer, this much later, covers
 * for that process. */
#define WATCHDOG_MS 250

typedef struct suspension {
	unsigned int hash_index, label;
	char route[];
} suspension_t;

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

		em_call_add(call, &offer, msg);
	}
	if(answer->uri_count && !call->attempts)
		call->lookup_failure = "no_bgcf";
}

static struct action *native_route(char *name)
{
	int index = route_lookup(&main_rt, name);

	return index < 0 ? NULL : main_rt.rlist[index];
}

static void continue_in_route(suspension_t *suspension)
{
	struct action *actions = native_route(suspension->route);
	str name = em_to_str(em_slice(suspension->route));
	str event = str_init("emergency:located");

	if(actions)
		em_tm.t_continue(suspension->hash_index, suspension->label, actions);
	else
		em_tm.t_continue_cb(
				suspension->hash_index, suspension->label, &name, &event);
}

static void resume(const em_lookup_result_t *result, void *context)
{
	suspension_t *suspension = context;
	tm_cell_t *t;

	if(em_tm.t_lookup_ident(&t, suspension->hash_index, suspension->label)
			> 0) {
		/* After a CANCEL or the watchdog, t_continue() would leak it. */
		if(t->flags & T_ASYNC_SUSPENDED) {
			answer = result;
			continue_in_route(suspension);
			answer = NULL;
		}
		em_tm.unref_cell(t);
	}
	em_tm.t_sett(T_UNDEFINED, T_BR_UNDEFINED);
	shm_free(suspension);
}

/* The transaction, made if need be. NULL if a failure would go unhandled. */
static tm_cell_t *guarded_transaction(sip_msg_t *msg)
{
	tm_cell_t *t = em_tm.t_gett();

	if((!t || t == T_UNDEFINED) && em_tm.t_newtran(msg) <= 0)
		return NULL;
	t = em_tm.t_gett();
	if(t->on_failure)
		return t;
	LM_ERR("emergency_locate() needs t_on_failure() first\n");
	return NULL;
}

static bool suspend_and_look_up(em_call_t *call, sip_msg_t *msg,
		const em_location_t *location, suspension_t *suspension)
{
	tm_cell_t *t = guarded_transaction(msg);
	ticks_t left = em_ticks_until(call->lookup_deadline);

	if(!t)
		return false;
	em_call_set_timers(call, t, left + MS_TO_TICKS(WATCHDOG_MS), 0);
	if(em_tm.t_suspend(msg, &suspension->hash_index, &suspension->label) != 0)
		return false;
	call->awaits_lookup = true;
	if(em_lookup_start(&call->request.service, location,
			   call->lrf ? (int)TICKS_TO_MS(left) : em_ecscf.lookup_timeout,
			   resume, suspension))
		return true;
	call->awaits_lookup = false;
	em_tm.t_cancel_suspend(suspension->hash_index, suspension->label);
	/* tm leaves the flag set, and would then drop every response. */
	t->flags &= ~T_ASYNC_SUSPENDED;
	return false;
}

static bool start_lookup(em_call_t *call, sip_msg_t *msg,
		const em_location_t *location, em_slice_t route)
{
	suspension_t *suspension = shm_malloc(sizeof(*suspension) + route.len + 1);

	if(!suspension)
		return false;
	em_slice_copy(suspension->route, route.len + 1, route);
	if(!native_route(suspension->route) && !sr_kemi_eng_get())
		LM_ERR("emergency_locate(): no route \"%s\"\n", em_loggable(route));
	else if(suspend_and_look_up(call, msg, location, suspension))
		return true;
	shm_free(suspension);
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

	if(!em_health_is_down(offer.uri) && guarded_transaction(msg))
		call->lrf = em_attempt_create(&offer);
	if(call->lrf) {
		call->lrf->is_lrf = true;
		call->lrf->hop = (em_next_hop_t){.routes = {offer.uri}};
		em_call_advance(call, call->lrf);
		if(em_next_hop_apply(msg, &call->lrf->hop, em_slice(call->request_uri))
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
