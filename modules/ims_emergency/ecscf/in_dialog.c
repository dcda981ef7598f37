#include "ecscf/in_dialog.h"

#include "common/call_state.h"
#include "common/node.h"
#include "common/sip.h"
#include "ecscf/dialogs.h"
#include "ecscf/identity.h"
#include "ecscf/permit.h"
#include "ecscf/session_timer.h"

#define EXCHANGE_XAVP "ims_emergency_exchange"

/* A capital means that identity and location are withheld. */
#define MARKS "pPnN"

typedef struct exchange {
	bool is_network;
	bool is_private;
	bool from_caller;
	bool refreshes_target;
	em_charging_t charging;
} exchange_t;

void em_in_dialog_mark(sip_msg_t *msg, bool is_network, bool is_private)
{
	em_permit_issue(msg, MARKS[is_network * 2 + is_private]);
}

static void pass(sip_msg_t *msg, const exchange_t *exchange, bool from_caller)
{
	if(!from_caller) {
		em_charging_send_back(msg, &exchange->charging, exchange->is_network);
		return;
	}
	em_charging_send_out(msg, &exchange->charging, exchange->is_network);
	if(exchange->is_private)
		em_identity_withhold(msg);
}

static void on_response(tm_cell_t *t, int type, struct tmcb_params *params)
{
	exchange_t *exchange = *params->param;
	sip_msg_t *response = params->rpl;
	em_charging_t latest;

	if(!response || response == FAKED_REPLY || params->code == 100)
		return;
	if(type == TMCB_RESPONSE_FWDED) {
		if(params->code >= 200)
			em_dialogs_expire_in(response,
					em_session_timer_response(response, t->uas.request));
		return;
	}
	if(exchange->refreshes_target && params->code < 300)
		em_dialogs_note_target(response, !exchange->from_caller);
	if(!exchange->from_caller) {
		latest = exchange->charging;
		em_dialogs_charging(&latest, response, true);
	} else if(exchange->is_private) {
		em_identity_restore(response, t->uas.request);
	}
	pass(response, exchange, !exchange->from_caller);
}

static void watch_responses(sip_msg_t *msg, const exchange_t *exchange)
{
	exchange_t *kept = em_state_attach(EXCHANGE_XAVP, sizeof(*kept), NULL);
	int events = TMCB_RESPONSE_IN;

	if(!kept)
		return;
	*kept = *exchange;
	if(em_session_timer_applies(msg)) {
		em_session_timer_request(msg);
		events |= TMCB_RESPONSE_FWDED;
	}
	em_tm.register_tmcb(msg, NULL, events, on_response, kept, NULL);
}

bool em_in_dialog_handle(sip_msg_t *msg)
{
	em_route_token_t token;
	exchange_t exchange;

	if(!em_permit_read(&token, msg) || !token.mark
			|| !strchr(MARKS, token.mark))
		return false;
	exchange = (exchange_t){.is_network = em_lower(token.mark) == 'n',
			.is_private = em_lower(token.mark) != token.mark,
			.from_caller = token.from_caller,
			.refreshes_target =
					token.is_genuine
					&& (msg->REQ_METHOD & (METHOD_INVITE | METHOD_UPDATE))};
	if(token.is_genuine)
		em_dialogs_charging(&exchange.charging, msg, token.from_caller);
	if(exchange.refreshes_target)
		em_dialogs_note_target(msg, token.from_caller);
	pass(msg, &exchange, token.from_caller);
	if(msg->REQ_METHOD != METHOD_ACK)
		watch_responses(msg, &exchange);
	return true;
}
