#include "scscf/callback.h"

#include "core/dset.h"

#include "common/call_state.h"
#include "common/classify.h"
#include "common/data_store.h"
#include "common/node.h"
#include "common/route_token.h"
#include "common/sip.h"
#include "scscf/bindings.h"
#include "scscf/counters.h"
#include "scscf/normal.h"
#include "scscf/settings.h"

#define STATE_NAME "ims_emergency_callback"
#define ROUTE_MARK 'c'

typedef struct callback {
	em_normal_t normal;
	bool has_failed;
	ticks_t fr_timeout,
			fr_inv_timeout; /* the host's, while ours replace them */
	char identity[EM_URI_SIZE];
} callback_t;

static bool is_psap(em_slice_t uri)
{
	em_data_t *data;
	bool known;

	if(em_is_emergency_identity(uri))
		return true;
	data = em_data_acquire();
	known = em_dataset_knows_psap(em_data_set(data), uri);
	em_data_release(data);
	return known;
}

static bool marks_callback(const hdr_field_t *field)
{
	em_slice_t values = em_from_str(field->body), value;
	em_address_t address;

	if(field->type != HDR_PRIORITY_T && field->type != HDR_PAI_T)
		return false;
	while(em_list_next(&value, &values, ','))
		if(field->type == HDR_PRIORITY_T ? em_slice_is(value, "psap-callback")
										 : em_address_parse(&address, value)
												   && is_psap(address.uri))
			return true;
	return false;
}

/* By Kamailio's reading of the headers, since that is how the nodes before this
 * one removed what a handset claimed. */
static bool is_callback(sip_msg_t *msg)
{
	parse_headers(msg, HDR_EOH_F, 0);
	for(const hdr_field_t *field = msg->headers; field; field = field->next)
		if(marks_callback(field))
			return true;
	return false;
}

static void restore_timers(struct cell *transaction, callback_t *callback)
{
	if(!callback->fr_timeout)
		return;
	transaction->fr_timeout = callback->fr_timeout;
	transaction->fr_inv_timeout = callback->fr_inv_timeout;
}

/* An emergency bearer may be gone, and the P-CSCF then sends 100 and no more.
 * Until the handset itself responds, the wait is short. */
static void watch_attempt(
		struct cell *transaction, int type, struct tmcb_params *event)
{
	callback_t *callback = *event->param;

	if(type == TMCB_RESPONSE_IN && event->code > 100 && event->code < 200) {
		restore_timers(transaction, callback);
	} else if(type == TMCB_REQUEST_FWDED && !callback->fr_timeout
			  && !callback->has_failed) {
		callback->fr_timeout = transaction->fr_timeout;
		callback->fr_inv_timeout = transaction->fr_inv_timeout;
		transaction->fr_timeout = transaction->fr_inv_timeout =
				MS_TO_TICKS((ticks_t)em_scscf.callback_timeout);
	}
}

/* Without this the callback still goes out, but has no second try. */
static void prepare_fallback(
		sip_msg_t *msg, const em_binding_t *binding, em_normal_t normal)
{
	callback_t *callback = em_state_attach(STATE_NAME, sizeof(*callback), NULL);

	if(!callback)
		return;
	callback->normal = normal;
	em_slice_copy(callback->identity, sizeof(callback->identity),
			em_binding_sip_identity(binding, em_sip_request_uri(msg)));
	if(normal == EM_NORMAL_LIVES)
		em_tm.register_tmcb(msg, NULL, TMCB_REQUEST_FWDED | TMCB_RESPONSE_IN,
				watch_attempt, callback, NULL);
}

static bool set_target(sip_msg_t *msg, const em_binding_t *binding)
{
	str hop = em_to_str(em_binding_next_hop(binding));
	str path = em_to_str(binding->path);

	reset_dst_uri(msg);
	reset_path_vector(msg);
	return (!hop.len
				   || (set_dst_uri(msg, &hop) == 0
						   && set_path_vector(msg, &path) == 0))
		   && em_sip_set_request_uri(msg, em_binding_contact_uri(binding));
}

static void add_target(sip_msg_t *msg, const em_binding_t *binding)
{
	str contact = em_to_str(em_binding_contact_uri(binding));
	str hop = em_to_str(em_binding_next_hop(binding));
	str path = em_to_str(binding->path);

	if(km_append_branch(msg, &contact, &hop, &path, Q_UNSPECIFIED, 0, NULL) < 0)
		LM_WARN("callback %s: cannot add a further handset\n",
				em_loggable_call_id(msg));
}

/* Handsets that share the identity ring together: any may have been the caller.
 */
static bool point_at(sip_msg_t *msg, em_binding_t **bindings, size_t count)
{
	char called[EM_URI_SIZE];

	em_slice_copy(called, sizeof(called), em_sip_request_uri(msg));
	if(!set_target(msg, bindings[0])) {
		reset_dst_uri(msg);
		reset_path_vector(msg);
		counter_inc(em_scscf_counters.callback_failures);
		LM_ERR("callback %s: out of memory\n", em_loggable_call_id(msg));
		return false;
	}
	for(size_t i = 1; i < count; i++)
		add_target(msg, bindings[i]);
	/* A Route left over would lead on from the P-CSCF, away from the handset.
	 */
	em_sip_remove_headers(msg, "Route");
	em_sip_remove_headers(msg, "P-Called-Party-ID");
	em_sip_add_header(msg, "P-Called-Party-ID", "<%s>", called);
	em_route_token_add(msg, ROUTE_MARK);
	counter_inc(em_scscf_counters.callbacks);
	LM_INFO("callback %s goes to the emergency contact of %s\n",
			em_loggable_call_id(msg), em_loggable_personal(em_slice(called)));
	return true;
}

static bool deliver(sip_msg_t *msg, em_binding_t **bindings, size_t count)
{
	bool from_psap = is_callback(msg);
	em_normal_t normal;

	if((!from_psap && !em_scscf.allow_ordinary_calls) || em_sip_in_dialog(msg))
		return false;
	normal = em_normal_binding(bindings[0], msg);
	if(!from_psap && normal == EM_NORMAL_LIVES)
		return false;
	prepare_fallback(msg, bindings[0], normal);
	return point_at(msg, bindings, count);
}

bool em_callback_lookup(sip_msg_t *msg)
{
	em_binding_t *bindings[EM_MAX_CALLBACK_CONTACTS];
	bool delivered;
	size_t count;

	if(msg->first_line.type != SIP_REQUEST
			|| msg->REQ_METHOD & (METHOD_REGISTER | METHOD_ACK | METHOD_CANCEL))
		return false;
	count = em_bindings_find(bindings, em_sip_request_uri(msg));
	delivered = count && deliver(msg, bindings, count);
	while(count)
		em_free(&em_heap, bindings[--count]);
	return delivered;
}

bool em_callback_fall_back(sip_msg_t *msg)
{
	callback_t *callback = em_state_find(STATE_NAME);
	struct cell *transaction = em_tm.t_gett();
	bool exists = transaction && transaction != T_UNDEFINED;

	if(!callback || callback->has_failed
			|| (exists && transaction->flags & T_CANCELED))
		return false;
	callback->has_failed = true;
	counter_inc(em_scscf_counters.callback_failures);
	LM_WARN("callback %s failed at the emergency contact%s\n",
			em_loggable_call_id(msg),
			callback->normal == EM_NORMAL_NONE ? ", and there is no normal one"
											   : "");
	if(callback->normal == EM_NORMAL_NONE)
		return false;
	if(exists)
		restore_timers(transaction, callback);
	reset_dst_uri(msg);
	reset_path_vector(msg);
	return em_sip_set_request_uri(msg, em_slice(callback->identity));
}
