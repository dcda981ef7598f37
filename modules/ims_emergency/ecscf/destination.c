#include "ecscf/destination.h"

#include "core/dset.h"

#include "common/sip.h"
#include "ecscf/attempt.h"
#include "ecscf/names.h"

/* No URI, so that t_relay() fails at once, with no query and no branch. */
static void point_nowhere(em_attempt_t *attempt, sip_msg_t *msg)
{
	str nowhere = str_init("unresolved");

	attempt->has_no_address = true;
	set_dst_uri(msg, &nowhere);
}

em_name_state_t em_destination_apply(em_attempt_t *attempt, sip_msg_t *msg)
{
	em_addresses_t found;
	str first;

	if(!attempt->addresses) {
		em_name_state_t state =
				em_names_find(&found, em_from_str(msg->dst_uri));

		if(state == EM_NAME_FAILING)
			point_nowhere(attempt, msg);
		if(state != EM_NAME_KNOWN)
			return state;
		attempt->addresses = em_call_keep(em_slice(found.text));
	}
	first = em_first_address(
			attempt->addresses ? attempt->addresses : found.text);
	set_dst_uri(msg, &first);
	return EM_NAME_KNOWN;
}

static bool wait_for_address(em_call_t *call, sip_msg_t *msg, em_slice_t route)
{
	em_suspension_t *suspension;

	/* One branch is for the wait, and one for the request. */
	if(em_branches_left() < 2)
		return false;
	suspension = em_suspend(call, msg, route, em_attempt_dns_patience(call));
	if(!suspension)
		return false;
	em_attempt_note_branch(call->current, suspension->branch);
	if(em_names_add_waiter(em_from_str(msg->dst_uri), suspension))
		return true;
	em_suspension_cancel(suspension);
	return false;
}

bool em_destination_resolve(sip_msg_t *msg, em_slice_t route)
{
	em_call_t *call = em_call_find();
	em_attempt_t *attempt = call ? call->current : NULL;

	if(!attempt || attempt->result != EM_RESULT_CHOSEN
			|| em_destination_apply(attempt, msg) != EM_NAME_PENDING)
		return false;
	/* The wait would take a branch that is kept for the default PSAP. */
	if(!attempt->offer.is_default
			&& em_branches_left() == EM_BRANCHES_FOR_DEFAULT + 1) {
		point_nowhere(attempt, msg);
		return false;
	}
	if(wait_for_address(call, msg, route))
		return true;
	/* The address has just come, or else tm must find it. */
	em_destination_apply(attempt, msg);
	return false;
}
