#include "ecscf/call.h"

#include "common/call_state.h"
#include "common/clock.h"
#include "common/node.h"
#include "common/sip.h"
#include "ecscf/health.h"

#define CALL_XAVP "ims_emergency_call"
#define PART_XAVP "ims_emergency_call_part"

/* Bounds what redirects can add. The default PSAP's targets always fit. */
#define MOST_ATTEMPTS 32

em_call_t *em_call_find(void)
{
	return em_state_find(CALL_XAVP);
}

em_call_t *em_call_create(sip_msg_t *msg, const em_request_class_t *request)
{
	em_slice_t uri = em_sip_request_uri(msg);
	em_call_t *call =
			em_state_attach(CALL_XAVP, sizeof(*call) + uri.len + 1, NULL);

	if(!call)
		return NULL;
	call->request = *request;
	call->started = em_steady_ms();
	em_slice_copy(call->request_uri, uri.len + 1, uri);
	return call;
}

const char *em_call_keep(em_slice_t text)
{
	char *copy = em_state_attach(PART_XAVP, text.len + 1, NULL);

	if(copy)
		em_slice_copy(copy, text.len + 1, text);
	return copy;
}

/* Copies text to *room and moves that on. Nothing stays NULL. */
static const char *pack(char **room, const char *text)
{
	char *copy = *room;

	if(!em_is_set(text))
		return NULL;
	*room = stpcpy(copy, text) + 1;
	return copy;
}

em_attempt_t *em_attempt_create(const em_offer_t *offer)
{
	size_t size = sizeof(em_attempt_t) + em_slice(offer->psap).len
				  + em_slice(offer->uri).len + em_slice(offer->identity).len
				  + em_slice(offer->geolocation).len + 4;
	em_attempt_t *attempt = em_state_attach(PART_XAVP, size, NULL);
	char *room;

	if(!attempt)
		return NULL;
	room = attempt->text;
	attempt->first_branch = -1;
	attempt->offer = *offer;
	attempt->offer.psap = pack(&room, offer->psap);
	attempt->offer.uri = pack(&room, offer->uri);
	attempt->offer.identity = pack(&room, offer->identity);
	attempt->offer.geolocation = pack(&room, offer->geolocation);
	return attempt;
}

const char *em_attempt_next_address(const em_attempt_t *attempt)
{
	const char *space =
			attempt->addresses ? strchr(attempt->addresses, ' ') : NULL;

	return space && !attempt->is_lrf ? space + 1 : NULL;
}

bool em_attempt_waits_for_address(const em_attempt_t *attempt)
{
	return attempt && attempt->result == EM_RESULT_CHOSEN
		   && attempt->first_branch >= 0;
}

/* The link that leads to a target, or the end of the list. */
static em_attempt_t **link_to(em_call_t *call, const char *uri)
{
	em_attempt_t **link = &call->attempts;

	while(*link && !em_same_target((*link)->offer.uri, uri))
		link = &(*link)->next;
	return link;
}

static void append(em_call_t *call, em_attempt_t **end, const em_offer_t *offer,
		const sip_msg_t *msg)
{
	if(!em_next_hop_exists(offer->uri)
			|| (call->attempt_count >= MOST_ATTEMPTS && !offer->is_default))
		return;
	*end = em_attempt_create(offer);
	if(!*end)
		return;
	(*end)->hop = em_next_hop_to((*end)->offer.uri, offer->via_ibcf, msg);
	call->attempt_count++;
}

void em_call_add(em_call_t *call, const em_offer_t *offer, const sip_msg_t *msg)
{
	em_attempt_t **link = link_to(call, offer->uri);

	if(*link)
		(*link)->offer.is_default |= offer->is_default;
	else
		append(call, link, offer, msg);
}

bool em_call_add_first(
		em_call_t *call, const em_offer_t *offer, const sip_msg_t *msg)
{
	em_attempt_t **link = link_to(call, offer->uri), *attempt;

	if(!*link)
		append(call, link, offer, msg);
	attempt = *link;
	if(!attempt || attempt->result != EM_RESULT_UNTRIED)
		return false;
	*link = attempt->next;
	attempt->next = call->attempts;
	call->attempts = attempt;
	return true;
}

em_attempt_t *em_call_pick(const em_call_t *call, int branches_left)
{
	em_attempt_t *alive = NULL, *dead = NULL;

	if(branches_left <= 0)
		return NULL;
	for(em_attempt_t *at = call->attempts; at; at = at->next) {
		if(at->result != EM_RESULT_UNTRIED)
			continue;
		if(em_health_is_down(at->offer.uri))
			dead = dead ? dead : at;
		else if(branches_left > EM_BRANCHES_FOR_DEFAULT || at->offer.is_default)
			return at;
		else
			alive = alive ? alive : at;
	}
	return alive ? alive : dead;
}

bool em_call_has_untried_before(
		const em_call_t *call, const em_attempt_t *attempt)
{
	for(const em_attempt_t *at = call->attempts; at != attempt; at = at->next)
		if(at->result == EM_RESULT_UNTRIED)
			return true;
	return false;
}

bool em_call_forget_plan(em_call_t *call)
{
	if(!call->is_planned)
		return true;
	if(call->lookup_deadline
			|| (call->first_tried
					&& call->first_tried->result != EM_RESULT_CHOSEN))
		return false;
	call->is_planned = false;
	call->attempts = call->first_tried = call->current = NULL;
	call->attempt_count = 0;
	return true;
}

void em_call_advance(em_call_t *call, em_attempt_t *attempt)
{
	*(call->current ? &call->current->next_tried : &call->first_tried) =
			attempt;
	call->current = attempt;
	attempt->result = EM_RESULT_CHOSEN;
}
