#include "pcscf/dialog.h"

#include <stdio.h>

#include "core/resolve.h"
#include "modules/rr/api.h"

#include "common/node.h"
#include "engine/hot.h"
#include "pcscf/headers.h"
#include "pcscf/repair.h"
#include "pcscf/sender.h"
#include "pcscf/settings.h"

/* ADDRESS~PORT~TRANSPORT */
#define HANDSET_PARAMETER "em-ue"

static rr_api_t rr;

bool em_dialog_init(void)
{
	return !module_loaded("rr") || load_rr_api(&rr) == 0;
}

static bool has_gruu(const sip_msg_t *msg)
{
	em_address_t contact;

	return em_address_parse(&contact,
				   em_header_value(em_sip_message(msg).headers, "Contact"))
		   && em_uri_has_param(contact.uri, "gr");
}

static void save_handset(sip_msg_t *msg, unsigned server_port)
{
	char text[IP_ADDR_MAX_STRZ_SIZE + 32];
	str parameter = {text, 0};

	parameter.len = snprintf(text, sizeof(text),
			";" HANDSET_PARAMETER "=%s~%u~%s", ip_addr2strz(&msg->rcv.src_ip),
			server_port ? server_port : msg->rcv.src_port,
			get_proto_name((unsigned)msg->rcv.proto));
	rr.add_rr_param(msg, &parameter);
}

void em_dialog_start(sip_msg_t *msg, const em_registration_t *registration)
{
	if(rr.record_route && !(msg->msg_flags & FL_RR_ADDED)
			&& rr.record_route(msg, NULL) == 0)
		msg->msg_flags |= FL_RR_ADDED;
	if(em_route_token_add(msg, EM_MARK_EMERGENCY) && has_gruu(msg))
		save_handset(msg, registration->server_port);
}

/* Spares an ordinary dialog the parsing of its Route, and the signature. */
static bool may_hold_emergency_token(sip_msg_t *msg)
{
	em_slice_t route;

	if(!msg->route && (parse_headers(msg, HDR_ROUTE_F, 0) < 0 || !msg->route))
		return false;
	route = em_from_str(msg->route->body);
	for(size_t i = 3; i + 1 < route.len; i++)
		if(route.s[i] == '=' && route.s[i - 3] == ';'
				&& em_lower(route.s[i - 2]) == 'e'
				&& em_lower(route.s[i - 1]) == 'm'
				&& route.s[i + 1] != EM_MARK_ORDINARY)
			return true;
	return false;
}

EM_HOT bool em_dialog_is_emergency(em_route_token_t *token, sip_msg_t *msg)
{
	if(!em_sip_in_dialog(msg) || !may_hold_emergency_token(msg))
		return false;
	/* The signature covers the From tag. */
	em_repair_from(msg);
	return em_route_token_read(token, msg) && token->is_genuine
		   && token->mark != EM_MARK_ORDINARY;
}

static bool read_saved_handset(em_slice_t *saved, const sip_msg_t *msg)
{
	em_slice_t routes = em_from_str(msg->route->body), top;
	em_address_t address;
	em_uri_t route;

	return em_list_next(&top, &routes, ',') && em_address_parse(&address, top)
		   && em_uri_parse(&route, address.uri)
		   && em_param_find(saved, route.params, HANDSET_PARAMETER);
}

/* A GRUU names the home domain, which may know nothing of this caller. */
static void resolve_gruu(sip_msg_t *msg)
{
	em_slice_t saved, host, port;
	char target[EM_URI_SIZE];
	em_uri_t gruu;
	int len;

	if(!em_uri_parse(&gruu, em_sip_request_uri(msg))
			|| !em_param_find(NULL, gruu.params, "gr")
			|| !read_saved_handset(&saved, msg))
		return;
	host = em_slice_cut(&saved, '~');
	port = em_slice_cut(&saved, '~');
	if(em_slice_is(saved, "udp"))
		saved.len = 0;
	len = snprintf(target, sizeof(target), "sip:%.*s%s%.*s:%.*s%s%.*s",
			EM_FMT(gruu.user), gruu.user.len ? "@" : "", EM_FMT(host),
			EM_FMT(port), saved.len ? ";transport=" : "", EM_FMT(saved));
	if(len < (int)sizeof(target) && em_uri_is_target(em_slice(target)))
		em_sip_set_request_uri(msg, em_slice(target));
}

static void on_handset_response(
		struct cell *t, int type, struct tmcb_params *event)
{
	(void)t, (void)type;
	if(!em_sender_is_trusted(event->rpl))
		em_headers_distrust(event->rpl);
}

static void on_network_response(
		struct cell *t, int type, struct tmcb_params *event)
{
	(void)t, (void)type;
	em_headers_drop_charging(event->rpl);
}

void em_dialog_add_priority(sip_msg_t *msg)
{
	const char *priority = em_pcscf_parameters.resource_priority;

	/* A trusted sender's own stays, and a namespace must not come twice. */
	if(em_is_set(priority)
			&& !(em_sender_is_trusted(msg)
					&& em_header_value(
							em_sip_message(msg).headers, "Resource-Priority")
							   .s))
		em_sip_add_header(msg, "Resource-Priority", "%s", priority);
}

void em_dialog_pass(sip_msg_t *msg, const em_route_token_t *token)
{
	bool is_trusted = em_sender_is_trusted(msg);
	/* A caller can swap the tags to pose as the PSAP. */
	bool is_caller = token->from_caller || (em_pcscf.core.count && !is_trusted);

	if(is_caller) {
		if(!is_trusted)
			em_headers_distrust(msg);
		em_dialog_add_priority(msg);
	} else {
		em_headers_drop_charging(msg);
	}
	/* This takes no trust, so it holds if core_networks omits an E-CSCF. */
	if(!token->from_caller)
		resolve_gruu(msg);
	if(msg->REQ_METHOD != METHOD_ACK)
		em_tm.register_tmcb(msg, NULL, TMCB_RESPONSE_IN,
				is_caller ? on_network_response : on_handset_response, NULL,
				NULL);
}
