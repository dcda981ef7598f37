#include "pcscf/sender.h"

#include <stdio.h>

#include "core/resolve.h"

#include "common/node.h"
#include "engine/hot.h"
#include "pcscf/headers.h"
#include "pcscf/registration.h"
#include "pcscf/settings.h"

static unsigned port_of(const em_uri_t *uri)
{
	if(uri->port)
		return uri->port;
	return uri->scheme == EM_SCHEME_SIPS ? SIPS_PORT : SIP_PORT;
}

/* Parameters do not count: a Path gains some on its way to the registrar. */
static bool is_routed_by_path(const sip_msg_t *msg)
{
	em_slice_t routes = em_from_str(msg->route->body), top;
	const em_uri_t *own = &em_pcscf.uri;
	em_address_t address;
	em_uri_t uri;

	return em_list_next(&top, &routes, ',') && em_address_parse(&address, top)
		   && em_uri_parse(&uri, address.uri)
		   && em_slice_equal(uri.user, own->user)
		   && em_slice_equal_nocase(uri.host, own->host)
		   && port_of(&uri) == port_of(own);
}

EM_HOT bool em_sender_is_core(sip_msg_t *msg)
{
	if(em_pcscf.core.count)
		return em_networks_hold(&em_pcscf.core, &msg->rcv.src_ip);
	if(!em_pcscf.uri.host.len)
		return false;
	em_headers_parse(msg);
	return msg->via2 && msg->route && is_routed_by_path(msg);
}

EM_HOT bool em_sender_is_trusted(const sip_msg_t *msg)
{
	return em_networks_hold(&em_pcscf.core, &msg->rcv.src_ip)
		   || em_networks_hold(&em_pcscf.privileged, &msg->rcv.src_ip);
}

em_sender_t em_sender_identify(sip_msg_t *msg)
{
	em_registration_t registration;

	if(em_sender_is_trusted(msg))
		return (em_sender_t){false, -1};
	em_registration_find(&registration, NULL, msg);
	return (em_sender_t){
			true, registration.is_registered ? (int)registration.mcc : -1};
}

bool em_address_is_core(em_slice_t address)
{
	ip_addr_t ip;
	em_uri_t uri;
	str host = em_to_str(em_uri_parse(&uri, address) ? uri.host : address);

	return host.len && str2ipxbuf(&host, &ip) == 0
		   && em_networks_hold(&em_pcscf.core, &ip);
}

const char *em_path_uri(const sip_msg_t *msg)
{
	static char uri[EM_URI_SIZE];

	if(em_is_set(em_pcscf_parameters.pcscf_uri))
		return em_pcscf_parameters.pcscf_uri;
	snprintf(uri, sizeof(uri), "sip:%s:%u;lr",
			ip_addr2strz((ip_addr_t *)&msg->rcv.dst_ip), msg->rcv.dst_port);
	return uri;
}
