#include "ecscf/destination.h"

#include "core/dset.h"

#include "common/sip.h"
#include "ecscf/attempt.h"
#include "ecscf/names.h"

bool em_destination_apply(em_attempt_t *attempt, sip_msg_t *msg)
{
	em_addresses_t found;
	em_slice_t addresses;
	str first;

	if(!attempt->addresses) {
		em_name_state_t state =
				em_names_find(&found, em_from_str(msg->dst_uri));

		if(state != EM_NAME_KNOWN)
			return state == EM_NAME_FOR_TM;
		attempt->addresses = em_call_keep(em_slice(found.text));
	}
	addresses = em_slice(attempt->addresses ? attempt->addresses : found.text);
	first = em_to_str(em_slice_cut(&addresses, ' '));
	set_dst_uri(msg, &first);
	return true;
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
			|| em_destination_apply(attempt, msg))
		return false;
	if(wait_for_address(call, msg, route))
		return true;
	/* The address has just come, or else tm must find it. */
	em_destination_apply(attempt, msg);
	return false;
}
