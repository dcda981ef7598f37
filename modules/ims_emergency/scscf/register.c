#include "scscf/register.h"

#include "core/error.h"
#include "modules/sl/sl.h"

#include "common/node.h"
#include "common/sip.h"
#include "scscf/answer.h"
#include "scscf/bindings.h"
#include "scscf/counters.h"
#include "scscf/private_id.h"
#include "scscf/settings.h"
#include "scscf/workers.h"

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

static bool has_transaction(void)
{
	const struct cell *transaction = em_tm.t_gett();

	return transaction && transaction != T_UNDEFINED;
}

static void refuse(sip_msg_t *msg, unsigned status, const char *reason)
{
	sl_api_t sl;

	counter_inc(em_scscf_counters.refused_registrations);
	LM_WARN("emergency REGISTER %s: %u %s\n", em_loggable_call_id(msg), status,
			reason);
	if(has_transaction())
		em_tm.t_reply(msg, status, (char *)reason);
	else if(module_loaded("sl") && sl_load_api(&sl) == 0)
		sl.zreply(msg, (int)status, (char *)reason);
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
			&& !em_private_id_write(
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
	int created;

	if(!em_is_emergency_register(msg))
		return false;
	/* tm answers a retransmission itself, and returns 0. */
	created = has_transaction() ? 1 : em_tm.t_newtran(msg);
	if(created > 0)
		serve(msg);
	else if(created == E_BAD_REQ || created == E_BAD_TUPEL)
		refuse(msg, 400, "A header is malformed");
	else if(created < 0)
		refuse(msg, 500, "Out Of Memory");
	return true;
}
