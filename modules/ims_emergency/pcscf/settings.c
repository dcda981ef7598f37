#include "pcscf/settings.h"

#include <arpa/inet.h>
#include <ctype.h>

#include "core/mem/pkg.h"

#include "common/node.h"
#include "engine/hot.h"
#include "engine/service/alt_service.h"

/* tm's timers tick 16 times a second, and a transaction lives for 32 s. */
#define SHORTEST_WAIT 100
#define LONGEST_WAIT 30000

em_pcscf_parameters_t em_pcscf_parameters = {
		.alt_service_reason = "Emergency call: use another way to connect",
		.ecscf_timeout = 2000,
		.ecscf_deadline = 8000,
		.resource_priority = "esnet.1",
};
em_pcscf_settings_t em_pcscf;

static bool read_network(struct net *net, em_slice_t text)
{
	bool has_prefix = memchr(text.s, '/', text.len);
	em_slice_t host = em_slice_cut(&text, '/');
	bool is_ipv6 = memchr(host.s, ':', host.len);
	ip_addr_t address = {
			.af = is_ipv6 ? AF_INET6 : AF_INET, .len = is_ipv6 ? 16 : 4};
	uint64_t bits = address.len * 8;
	char copy[INET6_ADDRSTRLEN];

	if(is_ipv6 && host.s[0] == '[' && host.s[host.len - 1] == ']')
		host = (em_slice_t){host.s + 1, host.len - 2};
	return em_slice_copy(copy, sizeof(copy), host)
		   && inet_pton((int)address.af, copy, address.u.addr) == 1
		   && (!has_prefix || em_slice_to_uint(&bits, text, 10))
		   && bits <= address.len * 8
		   && mk_net_bitlen(net, &address, (unsigned)bits) == 0;
}

static bool read_networks(
		em_networks_t *networks, const char *name, const char *value)
{
	em_slice_t list = em_slice(value), item;

	if(!list.len)
		return true;
	/* An item and its comma take two characters at least. */
	networks->nets = pkg_malloc((list.len / 2 + 1) * sizeof(struct net));
	if(!networks->nets)
		return em_bad_parameter(name, "out of private memory");
	while(em_list_next(&item, &list, ','))
		if(!read_network(&networks->nets[networks->count++], item))
			return em_bad_parameter(name,
					"\"%.*s\" is no IP address or prefix, such as 127.0.0.0/24",
					EM_FMT(item));
	return true;
}

EM_HOT bool em_networks_hold(
		const em_networks_t *networks, const ip_addr_t *address)
{
	for(size_t i = 0; i < networks->count; i++)
		if(matchnet((ip_addr_t *)address, &networks->nets[i]) == 1)
			return true;
	return false;
}

static bool is_token(em_slice_t text)
{
	for(size_t i = 0; i < text.len; i++)
		if(!isalnum((unsigned char)text.s[i]) && !strchr("-_", text.s[i]))
			return false;
	return text.len > 0;
}

/* RFC 4412 3.1 */
static bool check_priorities(em_slice_t list, em_error_t *error)
{
	em_slice_t item;

	while(em_list_next(&item, &list, ',')) {
		em_slice_t priority = item, name_space = em_slice_cut(&priority, '.');

		if(!is_token(name_space) || !is_token(priority))
			return em_fail(error,
					"\"%.*s\" is not NAMESPACE.PRIORITY, such as esnet.1",
					EM_FMT(item));
	}
	return true;
}

static bool read_refusals(em_slice_t list, em_error_t *error)
{
	return em_admission_read_refusals(&em_pcscf.policy, list, error);
}

static bool check_list(const char *name, const char *value,
		bool (*check)(em_slice_t list, em_error_t *error))
{
	em_error_t error;

	return check(em_slice(value), &error)
		   || em_bad_parameter(name, "%s", error.text);
}

static bool read_policy(const em_pcscf_parameters_t *given)
{
	em_pcscf.policy = (em_admission_t){.serves_abroad = given->serve_abroad,
			.unserved_services = em_slice(given->unserved_services),
			.unserved_access = em_slice(given->unserved_access),
			.unserved_areas = em_slice(given->unserved_areas)};
	return em_check_range("serve_abroad", given->serve_abroad, 0, 1)
		   && check_list("refuse", given->refuse, read_refusals)
		   && check_list("unserved_services", given->unserved_services,
				   em_admission_check_services)
		   && check_list("unserved_access", given->unserved_access,
				   em_admission_check_access)
		   && check_list("unserved_areas", given->unserved_areas,
				   em_admission_check_areas);
}

static bool check_alt_service(const em_pcscf_parameters_t *given)
{
	if(!em_alt_service_is_reason(em_slice(given->alt_service_reason)))
		return em_bad_parameter("alt_service_reason",
				"it must be UTF-8 text of at most %d bytes", EM_REASON_MAX_LEN);
	if(!em_alt_service_is_action(em_slice(given->alt_service_action)))
		return em_bad_parameter("alt_service_action",
				"\"%s\" is neither " EM_ACTION_REGISTER
				" nor " EM_ACTION_ANONYMOUS,
				given->alt_service_action);
	return true;
}

bool em_pcscf_settings_init(void)
{
	const em_pcscf_parameters_t *given = &em_pcscf_parameters;

	em_uri_parse(&em_pcscf.uri, em_slice(given->pcscf_uri));
	return em_check_sip_uri("pcscf_uri", given->pcscf_uri)
		   && check_alt_service(given)
		   && em_check_range("ecscf_timeout", given->ecscf_timeout,
				   SHORTEST_WAIT, LONGEST_WAIT)
		   && em_check_range("ecscf_deadline", given->ecscf_deadline,
				   SHORTEST_WAIT, LONGEST_WAIT)
		   && read_networks(
				   &em_pcscf.core, "core_networks", given->core_networks)
		   && read_networks(&em_pcscf.privileged, "privileged_senders",
				   given->privileged_senders)
		   && check_list("resource_priority", given->resource_priority,
				   check_priorities)
		   && read_policy(given);
}
