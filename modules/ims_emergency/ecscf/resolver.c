#include "ecscf/resolver.h"

#include "core/cfg_core.h"
#include "core/dns_cache.h"
#include "core/resolve.h"

#include "common/data_store.h"
#include "common/node.h"
#include "common/sip.h"
#include "common/worker.h"
#include "ecscf/names.h"
#include "ecscf/settings.h"

#define BETWEEN_ROUNDS_MS 1000

bool em_script_resolves;

static em_worker_t resolver = {"ims_emergency resolver", true, false, -1};
static em_worker_t refresher = {"ims_emergency DNS refresh", true, false, -1};

/* False once no more fit. */
static bool add_address(em_addresses_t *addresses, struct ip_addr *ip,
		unsigned short port, char protocol)
{
	size_t used = strlen(addresses->text), room = sizeof(*addresses) - used;
	int len = snprintf(addresses->text + used, room, "%ssip:%s:%u;transport=%s",
			used ? " " : "", ip_addr2strz(ip), port ? port : SIP_PORT,
			get_proto_name(protocol ? protocol : PROTO_UDP));

	if((size_t)len >= room)
		addresses->text[used] = '\0';
	return (size_t)len < room;
}

static void find_all(em_addresses_t *addresses, const em_name_t *name)
{
	str host = em_to_str(em_slice(name->host));
	struct dns_srv_handle handle;
	unsigned short port = name->port;
	char protocol = name->protocol;
	int flags = dns_flags;
	struct ip_addr ip;

	dns_srv_handle_init(&handle);
	while(dns_sip_resolve(&handle, &host, &ip, &port, &protocol, flags) == 0
			&& add_address(addresses, &ip, port, protocol)
			&& dns_srv_handle_next(&handle, 0))
		/* Or the end of the list would mark its NAPTR record as failed. */
		flags &= ~DNS_TRY_NAPTR;
	dns_srv_handle_put(&handle);
}

static void find_first(em_addresses_t *addresses, const em_name_t *name)
{
	str host = em_to_str(em_slice(name->host));
	unsigned short port = name->port;
	char protocol = name->protocol;
	struct hostent *found = sip_resolvehost(&host, &port, &protocol);
	struct ip_addr ip;

	if(!found)
		return;
	hostent2ip_addr(&ip, found, 0);
	add_address(addresses, &ip, port, protocol);
}

/* With Kamailio's resolver, so that its cache and DNS settings apply. */
static void resolve(const em_name_t *name)
{
	em_addresses_t addresses = {""};
	em_suspension_t *waiter, *next;

	if(cfg_get(core, core_cfg, use_dns_failover))
		find_all(&addresses, name);
	else
		find_first(&addresses, name);
	waiter = em_names_store(name, &addresses);
	for(; waiter; waiter = next) {
		next = waiter->next;
		em_suspension_resume(waiter);
	}
}

static int resolve_wanted(void)
{
	em_name_t name;

	if(!em_names_claim_wanted(&name))
		return EM_UNTIL_WOKEN;
	resolve(&name);
	return 0;
}

/* The name of a target behind the IBCF is the IBCF's to resolve. */
static void hold_targets(const em_targets_t *targets, unsigned generation)
{
	for(size_t i = 0; i < targets->count; i++)
		if(!em_policy_wants_ibcf(targets->items[i].via_ibcf))
			em_names_hold(em_slice(targets->items[i].uri), generation);
}

static void hold_configured_names(unsigned generation)
{
	const char *const gateways[] = {
			em_ecscf.bgcf_uri, em_ecscf.ibcf_uri, em_ecscf.lrf_uri};
	const char *const references[] = {
			em_ecscf.default_psap, em_ecscf.test_psap};
	em_data_t *data = em_data_acquire();
	const em_dataset_t *dataset = em_data_set(data);
	em_targets_t targets;

	for(size_t i = 0; i < EM_COUNT(gateways); i++)
		em_names_hold(em_slice(gateways[i]), generation);
	for(size_t i = 0; i < EM_COUNT(references); i++)
		if(em_is_set(references[i])
				&& em_psap_resolve(&targets, dataset, references[i]))
			hold_targets(&targets, generation);
	for(uint32_t i = 0; i < em_dataset_summary(dataset).psaps; i++) {
		em_psap_targets(&targets, dataset, i);
		hold_targets(&targets, generation);
	}
	em_data_release(data);
}

static int refresh(void)
{
	static unsigned held = UINT_MAX;
	em_name_t name;

	if(em_script_resolves && held != em_data_generation()) {
		held = em_data_generation();
		hold_configured_names(held);
	}
	if(!em_names_claim_due(&name, held))
		return BETWEEN_ROUNDS_MS;
	resolve(&name);
	return 0;
}

static void wake_resolver(void)
{
	em_worker_wake(&resolver);
}

bool em_resolver_init(void)
{
	return em_names_init(wake_resolver) && em_worker_reserve(&resolver)
		   && em_worker_reserve(&refresher);
}

bool em_resolver_child_init(int rank)
{
	return em_worker_start(&resolver, rank, resolve_wanted)
		   && em_worker_start(&refresher, rank, refresh);
}
