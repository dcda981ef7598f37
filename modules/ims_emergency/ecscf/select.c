#include "ecscf/select.h"

#include <math.h>

#include "common/call_state.h"
#include "common/data_store.h"
#include "common/event.h"
#include "common/node.h"
#include "common/sip.h"
#include "ecscf/attempt.h"
#include "ecscf/external.h"
#include "ecscf/failure.h"
#include "ecscf/settings.h"
#include "ecscf/statistics.h"

static void set_decimal(em_key_t key, double scaled, int decimals)
{
	char text[EM_DECIMAL_SIZE];

	em_variable_set(key, em_slice_of_decimal(text, llround(scaled), decimals));
}

static void publish_position(const em_decision_t *decision)
{
	if(!decision->has_position)
		return;
	set_decimal(EM_KEY_LAT, decision->position.lat * 1e6, 6);
	set_decimal(EM_KEY_LON, decision->position.lon * 1e6, 6);
	set_decimal(EM_KEY_UNCERTAINTY, decision->uncertainty, 0);
}

/* Returns whether this node has a way to any of them. */
static bool add_targets(em_call_t *call, const em_targets_t *targets,
		em_offer_t offer, const sip_msg_t *msg)
{
	bool has_way = false;

	for(size_t i = 0; i < targets->count; i++) {
		offer.psap = targets->items[i].psap;
		offer.uri = targets->items[i].uri;
		offer.via_ibcf = targets->items[i].via_ibcf;
		has_way |= em_next_hop_exists(offer.uri);
		em_call_add(call, &offer, msg);
	}
	return has_way;
}

static void add_reference(em_call_t *call, const em_dataset_t *dataset,
		const char *reference, em_offer_t offer, const sip_msg_t *msg)
{
	em_targets_t targets;

	if(em_is_set(reference) && em_psap_resolve(&targets, dataset, reference))
		add_targets(call, &targets, offer, msg);
	else
		LM_ERR("default_psap and, for test calls, test_psap must be set\n");
}

/* Keeps the decision as text, and leaves no real PSAP in the list. */
static void divert_test_call(
		em_call_t *call, const em_dataset_t *dataset, const sip_msg_t *msg)
{
	const em_attempt_t *real = em_call_pick(call, em_branches_left());
	em_offer_t offer = {
			.source = real ? real->offer.source : EM_SOURCE_DEFAULT};
	em_buffer_t result = {.allocator = &em_heap};

	em_buffer_printf(&result, "source=%s;psap=", em_source_name(offer.source));
	em_buffer_add_json(&result, em_slice(real ? real->offer.psap : ""));
	if(!result.failed)
		call->test_result = em_call_keep(em_buffer_text(&result));
	em_buffer_free(&result);
	call->attempts = NULL;
	call->attempt_count = 0;
	add_reference(call, dataset, em_ecscf.test_psap, offer, msg);
}

static void read_location(em_location_t *location, sip_msg_t *msg)
{
	em_message_t message = em_sip_message(msg);

	em_location_read(location, &message);
	if(!location->problem.text[0])
		return;
	LM_WARN("call %s: unusable location: %s\n", em_loggable_call_id(msg),
			location->problem.text);
	em_ecscf_count(EM_COUNT_BAD_LOCATIONS);
}

/* Lists the targets behind any that an LRF gave. Returns why the first is only
 * the next best, or NULL. */
static const char *plan(em_call_t *call, sip_msg_t *msg)
{
	em_data_t *data = em_data_acquire();
	const em_dataset_t *dataset = em_data_set(data);
	em_location_t location;
	em_query_t query = {
			&call->request.service, &location, &em_ecscf.policy, time(NULL)};
	em_decision_t decision;
	const char *reason;
	bool is_external;

	read_location(&location, msg);
	em_external_take_answer(call, &location, msg);
	is_external = call->attempts != NULL;
	em_decide(&decision, dataset, &query, NULL);
	publish_position(&decision);
	reason = decision.reason;
	if(!add_targets(call, &decision.targets,
			   (em_offer_t){.source = decision.source}, msg)
			&& decision.targets.count)
		reason = "no_bgcf";
	add_reference(call, dataset, em_ecscf.default_psap,
			(em_offer_t){.source = EM_SOURCE_DEFAULT, .is_default = true}, msg);
	if(call->request.service.is_test)
		divert_test_call(call, dataset, msg);
	em_data_release(data);
	call->is_planned = true;
	if(call->lookup_failure)
		return call->lookup_failure;
	return is_external ? NULL : reason;
}

static void count(em_call_t *call, const char *reason)
{
	em_source_t source = call->current->offer.source;
	bool is_first = !call->is_counted;

	call->is_counted = true;
	if(call->request.service.is_test) {
		if(is_first)
			em_ecscf_count(EM_COUNT_TEST_CALLS);
		return;
	}
	if(is_first)
		em_ecscf_count_call(&call->request.service, source);
	if(reason)
		em_ecscf_count(EM_COUNT_FALLBACKS);
	if(source == EM_SOURCE_DEFAULT && !call->has_fallen_to_default) {
		call->has_fallen_to_default = true;
		em_ecscf_count(EM_COUNT_DEFAULT_PSAP);
	}
}

static bool point(const em_call_t *call, sip_msg_t *msg)
{
	return em_next_hop_apply(
			msg, &call->current->hop, em_slice(call->request_uri));
}

/* reason is why this is a fallback, or NULL. */
static bool move_on(em_call_t *call, sip_msg_t *msg, const char *reason)
{
	em_attempt_t *attempt = em_call_pick(call, em_branches_left());

	if(!attempt)
		return false;
	if(!reason && em_call_has_untried_before(call, attempt))
		reason = "psap_down";
	em_call_advance(call, attempt);
	em_attempt_publish(attempt);
	em_keep_branch_route();
	count(call, reason);
	if(reason) {
		em_variable_set(EM_KEY_REASON, em_slice(reason));
		LM_WARN("call %s: %s: falling back to %s\n", em_loggable_call_id(msg),
				reason, attempt->offer.uri);
		em_event_run("emergency:fallback", msg);
	}
	return point(call, msg);
}

static bool start(em_call_t *call, sip_msg_t *msg)
{
	const char *reason = plan(call, msg);

	return move_on(call, msg, reason);
}

bool em_select_psap(sip_msg_t *msg)
{
	em_call_t *call = em_call_begin(msg);

	if(!call)
		return false;
	if(!call->is_planned)
		return start(call, msg);
	if(call->current && call->current->result == EM_RESULT_CHOSEN)
		return point(call, msg);
	return em_next_psap(msg);
}

bool em_next_psap(sip_msg_t *msg)
{
	em_call_t *call = em_call_find();

	if(!call || !call->is_watched)
		return false;
	em_attempt_settle_unsent(call, msg);
	if(!call->is_planned)
		return start(call, msg);
	if(!call->current || call->current->result == EM_RESULT_CANCELLED)
		return false;
	if(em_attempt_take_next_address(call->current)) {
		em_keep_branch_route();
		return point(call, msg);
	}
	if(call->current->result == EM_RESULT_REDIRECTED)
		return move_on(call, msg, NULL);
	if(!move_on(call, msg, em_attempt_reason(call->current)))
		return false;
	if(!call->request.service.is_test)
		em_ecscf_count(EM_COUNT_FAILOVERS);
	return true;
}
