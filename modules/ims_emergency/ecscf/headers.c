#include "ecscf/headers.h"

#include "common/data_store.h"
#include "common/sip.h"
#include "ecscf/dialogs.h"
#include "ecscf/identity.h"
#include "ecscf/in_dialog.h"
#include "ecscf/session_timer.h"

void em_write_request_headers(const em_call_t *call, sip_msg_t *msg)
{
	const em_attempt_t *attempt = call->current;

	em_in_dialog_mark(msg, attempt->hop.is_network, call->is_private);
	em_charging_send_out(msg, &call->charging, attempt->hop.is_network);
	if(em_session_timer_applies(msg))
		em_session_timer_request(msg);
	if(call->is_private) {
		em_identity_withhold(msg);
		return;
	}
	em_identity_assert(msg, attempt->offer.identity);
	if(attempt->offer.geolocation)
		em_sip_add_header(msg, "Geolocation", "%s", attempt->offer.geolocation);
}

/* Finding it takes a walk through the world's table, so the last is kept. */
static const char *number_for(const em_service_t *service)
{
	static struct {
		em_service_t service;
		unsigned generation;
		char number[EM_NUMBER_SIZE];
	} last;
	unsigned generation = em_data_generation();

	if(last.generation != generation
			|| strcmp(last.service.urn, service->urn) != 0) {
		last.service = *service;
		last.generation = generation;
		em_number_for_service(last.number, service);
	}
	return last.number;
}

/* This tells a handset that it is in an emergency call. */
static void assert_emergency_number(const em_call_t *call, sip_msg_t *response)
{
	const em_request_class_t *request = &call->request;

	em_sip_remove_headers(response, "P-Asserted-Identity");
	em_sip_add_joined(response, "P-Asserted-Identity", "<tel:",
			request->number[0] ? request->number
							   : number_for(&request->service),
			">");
}

void em_write_response_headers(const em_call_t *call,
		const em_attempt_t *attempt, sip_msg_t *request, sip_msg_t *response)
{
	em_charging_send_back(response, &call->charging, attempt->hop.is_network);
	if(call->is_private)
		em_identity_restore(response, request);
	if(response->REPLY_STATUS >= 300)
		return;
	assert_emergency_number(call, response);
	em_dialogs_note_target(response, false);
	if(call->test_result)
		em_sip_add_header(
				response, "Emergency-Test-Route", "%s", call->test_result);
}
