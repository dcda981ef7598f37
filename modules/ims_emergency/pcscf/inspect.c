#include "pcscf/inspect.h"

#include "common/call_state.h"
#include "engine/hot.h"
#include "pcscf/dialog.h"
#include "pcscf/headers.h"
#include "pcscf/refusal.h"
#include "pcscf/repair.h"
#include "pcscf/sender.h"
#include "pcscf/settings.h"

EM_HOT bool em_inspect_uri(em_request_class_t *class, sip_msg_t *msg)
{
	if(!em_classify(class, msg))
		return false;
	if(!class->number[0] || !em_sender_is_core(msg))
		return true;
	em_variable_set(EM_KEY_SERVICE, em_slice(NULL));
	em_variable_set(EM_KEY_NUMBER, em_slice(NULL));
	return false;
}

static bool is_part_of_call(sip_msg_t *msg)
{
	em_request_class_t class;
	em_route_token_t token;

	if(!em_inspect_uri(&class, msg))
		return em_dialog_is_emergency(&token, msg);
	/* Anyone can write 112 and a To tag; the ACK for a failure has no token. */
	if(class.number[0] && em_sip_in_dialog(msg) && msg->REQ_METHOD != METHOD_ACK
			&& !em_dialog_is_emergency(&token, msg))
		return false;
	em_repair_uri(msg, &class);
	return true;
}

EM_HOT bool em_inspect_screen(sip_msg_t *msg)
{
	bool is_register = msg->REQ_METHOD == METHOD_REGISTER;

	em_headers_resume_parser(msg);
	if(is_register ? !em_headers_mark_emergency(msg) : !is_part_of_call(msg))
		return false;
	em_repair_headers(msg);
	/* A registration needs the identity that it was asked for. */
	if(!is_register)
		em_repair_parties(msg);
	return true;
}

static bool refuse(em_refusal_t refusal)
{
	em_refusal_set(refusal);
	return true;
}

static bool inspect_in_dialog(sip_msg_t *msg)
{
	em_route_token_t token;
	em_service_t service;

	if(em_dialog_is_emergency(&token, msg)) {
		em_dialog_pass(msg, &token);
		return false;
	}
	/* It has skipped the host's rate limits, and its Route may lead anywhere.
	 */
	return msg->REQ_METHOD != METHOD_ACK
		   && em_is_emergency_urn(&service, em_sip_request_uri(msg))
		   && refuse(EM_REFUSAL_UNKNOWN_DIALOG);
}

static bool inspect_register(sip_msg_t *msg)
{
	bool is_for_emergency = em_headers_mark_emergency(msg);

	if(is_for_emergency
			&& em_pcscf.policy.refuses[EM_REFUSAL_EMERGENCY_REGISTER])
		return refuse(EM_REFUSAL_EMERGENCY_REGISTER);
	em_registration_watch(msg, is_for_emergency);
	return false;
}

static bool inspect_ordinary(sip_msg_t *msg)
{
	if(em_sender_is_core(msg) || em_sender_is_trusted(msg))
		return false;
	em_headers_drop_callback_claim(msg);
	return em_registration_is_emergency_only(msg)
		   && refuse(EM_REFUSAL_EMERGENCY_ONLY);
}

static em_refusal_t decide(sip_msg_t *msg, const em_request_class_t *class)
{
	em_registration_t registration;
	em_caller_t caller;
	em_call_facts_t call = {.message = em_sip_message(msg),
			.service = &class->service,
			.caller = &caller,
			.was_dialled = class->number[0] != '\0'};

	em_caller_of(&caller, msg);
	em_registration_find(&registration, NULL, msg);
	call.is_registered = registration.is_registered;
	call.has_emergency_registration = registration.is_emergency;
	/* A gateway or a PBX has no registration to show. */
	if(!registration.is_registered && em_sender_is_trusted(msg))
		call.is_registered = call.has_emergency_registration = true;
	return em_admission_decide(&em_pcscf.policy, &em_country_plan, &call);
}

EM_HOT bool em_inspect(sip_msg_t *msg)
{
	em_request_class_t class;

	if(msg->REQ_METHOD == METHOD_REGISTER)
		return inspect_register(msg);
	if(em_sip_in_dialog(msg))
		return inspect_in_dialog(msg);
	if(msg->REQ_METHOD & (METHOD_ACK | METHOD_CANCEL))
		return false;
	if(!em_inspect_uri(&class, msg))
		return inspect_ordinary(msg);
	em_refusal_set(decide(msg, &class));
	return true;
}
