#include "ecscf/next_hop.h"

#include <arpa/inet.h>
#include <stdio.h>

#include "core/dset.h"

#include "common/node.h"
#include "common/sip.h"
#include "ecscf/settings.h"
#include "engine/uri.h"

static bool is_pstn(const char *target)
{
	return em_slice_starts(em_slice(target), "tel:");
}

bool em_next_hop_exists(const char *target)
{
	return !is_pstn(target) || em_is_set(em_ecscf.bgcf_uri)
		   || em_is_set(em_ecscf.ibcf_uri);
}

/* The version that the request came in on stands for the core's. A host name
 * has no version. */
static bool crosses_ip_versions(const char *target, const sip_msg_t *msg)
{
	char host[INET_ADDRSTRLEN];
	struct in_addr address;
	em_uri_t uri;

	if(!em_uri_parse(&uri, em_slice(target)) || !uri.host.len)
		return false;
	if(msg->rcv.dst_ip.af != AF_INET6)
		return uri.host.s[0] == '[';
	return em_slice_copy(host, sizeof(host), uri.host)
		   && inet_pton(AF_INET, host, &address) == 1;
}

bool em_policy_wants_ibcf(bool via_ibcf)
{
	return em_is_set(em_ecscf.ibcf_uri) && (via_ibcf || em_ecscf.always_ibcf);
}

em_next_hop_t em_next_hop_to(
		const char *target, bool via_ibcf, const sip_msg_t *msg)
{
	em_next_hop_t hop = {.routes = {target}};

	if(is_pstn(target)) {
		hop.routes[0] = em_is_set(em_ecscf.bgcf_uri) ? em_ecscf.bgcf_uri : NULL;
		hop.request_uri = target;
		hop.is_network = true;
	}
	if(em_is_set(em_ecscf.ibcf_uri)
			&& (em_policy_wants_ibcf(via_ibcf) || !hop.routes[0]
					|| crosses_ip_versions(target, msg))) {
		hop.routes[1] = hop.routes[0];
		hop.routes[0] = em_ecscf.ibcf_uri;
		hop.is_network = true;
	}
	return hop;
}

static bool is_loose(const char *route)
{
	em_uri_t uri;

	return em_uri_parse(&uri, em_slice(route))
		   && em_param_find(NULL, uri.params, "lr");
}

bool em_next_hop_apply(
		sip_msg_t *msg, const em_next_hop_t *hop, em_slice_t received_uri)
{
	char text[EM_COUNT(hop->routes) * (EM_URI_SIZE + sizeof(",<;lr>"))];
	str route_set = {text, 0};
	str destination = em_to_str(em_slice(hop->routes[0]));
	em_slice_t uri =
			hop->request_uri ? em_slice(hop->request_uri) : received_uri;

	for(size_t i = 0; i < EM_COUNT(hop->routes) && hop->routes[i]; i++)
		route_set.len += sprintf(text + route_set.len, "%s<%s%s>", i ? "," : "",
				hop->routes[i], is_loose(hop->routes[i]) ? "" : ";lr");
	ruri_mark_new();
	/* A Route lump would stay in later branches; the path vector does not. */
	return (em_slice_equal(uri, em_sip_request_uri(msg))
				   || em_sip_set_request_uri(msg, uri))
		   && set_path_vector(msg, &route_set) == 0
		   && set_dst_uri(msg, &destination) == 0;
}
