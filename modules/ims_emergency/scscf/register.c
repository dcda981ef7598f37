#include "scscf/register.h"

#include "core/parser/digest/digest.h"

#include "common/node.h"
#include "common/sip.h"
#include "scscf/answer.h"
#include "scscf/bindings.h"
#include "scscf/counters.h"
#include "scscf/settings.h"
#include "scscf/worker.h"

bool em_is_emergency_register(sip_msg_t *msg)
{
	em_slice_t headers;
	em_address_t to;

	if(msg->first_line.type != SIP_REQUEST
			|| msg->REQ_METHOD != METHOD_REGISTER)
		return false;
	headers = em_sip_message(msg).headers;
	return em_register_has_sos_contact(headers)
		   || em_register_call_info(headers, em_node.test_calls).len
		   || (em_address_parse(&to, em_header_value(headers, "To"))
				   && em_scscf_is_emergency_identity(to.uri));
}

/* The credentials that the auth module has verified, if it was the one. */
static const dig_cred_t *marked_credentials(const sip_msg_t *msg)
{
	struct hdr_field *header;

	get_authorized_cred(msg->authorization, &header);
	if(!header)
		get_authorized_cred(msg->proxy_auth, &header);
	return header ? &((auth_body_t *)header->parsed)->digest : NULL;
}

/* ims_auth marks nothing, so all Authorization headers have to name one user.
 */
static bool read_claimed_user(
		em_slice_t *user, sip_msg_t *msg, em_error_t *error)
{
	for(struct hdr_field *header = msg->authorization; header;
			header = next_sibling_hdr(header)) {
		em_slice_t name;

		if(parse_credentials(header) != 0)
			return em_fail(error, "Authorization is not digest credentials");
		name = em_from_str(
				((auth_body_t *)header->parsed)->digest.username.whole);
		if(header != msg->authorization && !em_slice_equal(name, *user))
			return em_fail(error, "Authorization names more than one user");
		*user = name;
	}
	return true;
}

/* It must be the identity that was authenticated, or one user could replace
 * another's binding. For a username with no domain, ims_auth authenticates the
 * To identity instead, as TS 24.229 5.4.1.2.1 has it without credentials. */
static bool write_private_id(em_buffer_t *out, sip_msg_t *msg,
		em_slice_t public_id, em_error_t *error)
{
	const dig_cred_t *verified = marked_credentials(msg);
	em_slice_t user = {0};

	if(verified)
		user = em_from_str(verified->username.whole);
	else if(!read_claimed_user(&user, msg, error))
		return false;
	if(user.len && memchr(user.s, '@', user.len))
		em_buffer_add(out, user);
	else if(verified)
		em_buffer_printf(out, "%.*s@%.*s", EM_FMT(user),
				EM_FMT(em_from_str(verified->realm)));
	else
		em_buffer_add(out, em_slice_skip(public_id,
								   em_slice_starts(public_id, "sip:") ? 4 : 0));
	return true;
}

static void refuse(sip_msg_t *msg, unsigned status, const char *reason)
{
	counter_inc(em_scscf_counters.refused_registrations);
	LM_WARN("emergency REGISTER %s: %u %s\n", em_loggable_call_id(msg), status,
			reason);
	em_tm.t_reply(msg, status, (char *)reason);
}

static void bind_contact(
		sip_msg_t *msg, em_register_t *request, const em_answer_t *answer)
{
	em_error_t error;

	request->binding.private_id = answer->private_id;
	request->binding.expires = answer->unix_time + request->lifetime;
	if(!em_binding_check(&request->binding, &error)) {
		refuse(msg, 400, error.text);
		return;
	}
	switch(em_bindings_register(request->binding)) {
		case EM_BIND_STALE:
			/* Not 500, on which the I-CSCF would choose another S-CSCF. */
			refuse(msg, 400, "CSeq is stale");
			break;
		case EM_BIND_NO_MEMORY:
			refuse(msg, 500, "Out Of Memory");
			break;
		case EM_BOUND:
			counter_inc(em_scscf_counters.registrations);
			LM_INFO("emergency registration of %s for %d s\n",
					em_loggable_personal(request->binding.public_id),
					request->lifetime);
			em_answer_when_settled(msg, answer);
			break;
	}
}

static void serve(sip_msg_t *msg)
{
	em_slice_t headers = em_sip_message(msg).headers;
	em_register_t request = {.text.allocator = &em_heap};
	em_buffer_t private_id = {.allocator = &em_heap};
	/* Rounded up, so that a binding lives no shorter than it was promised. */
	em_answer_t answer = {.unix_time = em_unix_s() + 1,
			.steady_ms = em_steady_ms(),
			.call_info = em_register_call_info(headers, em_node.test_calls)};
	em_error_t error;
	em_register_kind_t kind =
			em_register_read(&request, headers, &em_scscf.lifetimes, &error);

	if(kind != EM_REGISTER_MALFORMED
			&& !write_private_id(
					&private_id, msg, request.binding.public_id, &error))
		kind = EM_REGISTER_MALFORMED;
	answer.private_id = em_buffer_text(&private_id);
	if(kind == EM_REGISTER_MALFORMED)
		refuse(msg, 400, error.text);
	else if(request.text.failed || private_id.failed)
		refuse(msg, 500, "Out Of Memory");
	else if(kind == EM_REGISTER_UNBIND)
		refuse(msg, 501, "Emergency Registrations End By Expiry");
	else if(kind == EM_REGISTER_QUERY)
		em_answer_now(msg, &answer);
	else
		bind_contact(msg, &request, &answer);
	em_buffer_free(&private_id);
	em_buffer_free(&request.text);
}

bool em_scscf_register(sip_msg_t *msg)
{
	const struct cell *transaction;
	int created = 1;

	if(!em_is_emergency_register(msg))
		return false;
	transaction = em_tm.t_gett();
	if(!transaction || transaction == T_UNDEFINED)
		created = em_tm.t_newtran(msg); /* 0 for a retransmission */
	if(created > 0) {
		serve(msg);
	} else if(created < 0) {
		counter_inc(em_scscf_counters.refused_registrations);
		LM_ERR("emergency REGISTER %s: tm cannot make a transaction of it\n",
				em_loggable_call_id(msg));
	}
	return true;
}
