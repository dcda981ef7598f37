#include "ecscf/way.h"

#include <stdio.h>

#include "core/forward.h"
#include "core/parser/parse_rr.h"
#include "core/parser/parse_uri.h"

#include "common/route_token.h"
#include "common/sip.h"

#define DIRECT 't'
#define ROUTED 'r'
/* Proxies further away than this are left to those before them. */
#define MOST_HOPS 16

/* The nearest comes first. */
typedef struct hops {
	em_slice_t uris[MOST_HOPS];
	size_t count;
} hops_t;

/* Kamailio's parser, since its reading decides where a request goes. */
static bool parse(sip_uri_t *uri, em_slice_t text)
{
	return text.len && parse_uri((char *)text.s, (int)text.len, uri) == 0
		   && uri->host.len > 0;
}

static unsigned short port_of(const sip_uri_t *uri)
{
	return uri->port_no ? uri->port_no : SIP_PORT;
}

static bool names_this_node(sip_uri_t *uri)
{
	return !uri->gr.s && check_self(&uri->host, port_of(uri), 0) == 1;
}

bool em_way_is_own(em_slice_t text)
{
	sip_uri_t uri;

	return parse(&uri, text) && !uri.maddr.s && names_this_node(&uri);
}

static void add_hop(hops_t *hops, em_slice_t uri)
{
	if(hops->count < MOST_HOPS && (hops->count || !em_way_is_own(uri)))
		hops->uris[hops->count++] = uri;
}

static em_way_t way_along(char kind, const em_slice_t *uris, size_t count)
{
	em_slice_t fields[3 * MOST_HOPS];
	char ports[MOST_HOPS][EM_DECIMAL_SIZE];
	em_way_t way = {""};
	size_t used = 0;
	sip_uri_t uri;

	for(size_t i = 0; i < count; i++) {
		if(parse(&uri, uris[i])) {
			fields[used++] = em_from_str(uri.host);
			fields[used++] = em_slice_of_decimal(ports[i], port_of(&uri), 0);
			fields[used++] = em_from_str(uri.maddr_val);
		} else if(i == 0) {
			return way;
		}
	}
	way.text[0] = kind;
	em_route_token_digest(way.text + 1, sizeof(way.text) - 1, fields, used);
	return way;
}

static em_slice_t uri_of(em_slice_t value)
{
	em_address_t address;

	return em_address_parse(&address, value) ? address.uri : em_slice(NULL);
}

static em_values_t record_route_of(const sip_msg_t *msg)
{
	return (em_values_t){
			.headers = em_sip_message(msg).headers, .name = "Record-Route"};
}

em_way_t em_way_to_contact(const sip_msg_t *msg)
{
	em_slice_t uri =
			uri_of(em_header_value(em_sip_message(msg).headers, "Contact"));

	return way_along(DIRECT, &uri, 1);
}

em_way_t em_way_to_caller(const sip_msg_t *request)
{
	em_values_t values = record_route_of(request);
	hops_t hops = {.count = 0};
	em_slice_t value;

	while(em_values_next(&value, &values))
		add_hop(&hops, uri_of(value));
	return hops.count ? way_along(ROUTED, hops.uris, hops.count)
					  : em_way_to_contact(request);
}

static em_way_t way_to_source(sip_msg_t *msg)
{
	char text[IP_ADDR_MAX_STRZ_SIZE + sizeof("sip::65535")];
	em_slice_t uri = {
			text, (size_t)snprintf(text, sizeof(text), "sip:%s:%u",
						  ip_addr2strz(&msg->rcv.src_ip), msg->rcv.src_port)};

	return way_along(DIRECT, &uri, 1);
}

em_way_t em_way_to_callee(sip_msg_t *response, const char *own)
{
	em_values_t values = record_route_of(response);
	em_slice_t above[2 * MOST_HOPS], value;
	hops_t hops = {.count = 0};
	size_t count = 0;
	em_way_t way;

	while(em_values_next(&value, &values) && value.s + value.len <= own)
		above[count++ % EM_COUNT(above)] = value;
	for(size_t i = 1; i <= count && i <= EM_COUNT(above); i++)
		add_hop(&hops, uri_of(above[(count - i) % EM_COUNT(above)]));
	if(hops.count)
		return way_along(ROUTED, hops.uris, hops.count);
	way = em_way_to_contact(response);
	/* A 180 may lack a Contact, and a caller may keep that one's route set. */
	return way.text[0] ? way : way_to_source(response);
}

static bool read_routes(hops_t *hops, sip_msg_t *request)
{
	if(parse_headers(request, HDR_EOH_F, 0) < 0)
		return false;
	for(hdr_field_t *at = request->route; at; at = next_sibling_hdr(at)) {
		if(parse_rr(at) < 0)
			return false;
		for(const rr_t *route = at->parsed; route; route = route->next) {
			add_hop(hops, em_from_str(route->nameaddr.uri));
			/* A token on another node's URI would be sent there. */
			if(hops->count && route == request->route->parsed)
				return false;
		}
	}
	return true;
}

em_way_t em_way_of_request(sip_msg_t *request)
{
	em_slice_t target = em_from_str(request->first_line.u.request.uri);
	hops_t hops = {.count = 0};
	sip_uri_t uri;

	/* With this node as the target, rr would follow a strict router's rules. */
	if(!read_routes(&hops, request)
			|| (parse(&uri, target) && names_this_node(&uri)))
		return (em_way_t){""};
	return hops.count ? way_along(ROUTED, hops.uris, hops.count)
					  : way_along(DIRECT, &target, 1);
}

bool em_way_is_direct(em_slice_t way)
{
	return way.len && way.s[0] == DIRECT;
}
