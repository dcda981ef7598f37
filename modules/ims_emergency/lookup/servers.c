#include "lookup/servers.h"

#include <errno.h>
#include <unistd.h>

#include "core/mem/shm.h"

#include "common/node.h"
#include "engine/header.h"

em_lookup_settings_t em_lookup_settings;
em_servers_t em_lost_servers, em_location_hosts;

static bool read_lost_server(em_server_t *server, em_slice_t url)
{
	if(em_lost_servers.count == EM_MAX_LOST_SERVERS)
		return em_bad_parameter(
				"lost_url", "more than %d servers", EM_MAX_LOST_SERVERS);
	if(!em_url_origin(&server->origin, url))
		return em_bad_parameter("lost_url",
				"entry %zu is not an http:// or https:// URL",
				em_lost_servers.count + 1);
	server->origin.has_port = true;
	return em_slice_copy(server->url, sizeof(server->url), url);
}

static bool read_location_host(em_server_t *server, em_slice_t host)
{
	char url[EM_URL_SIZE];
	int start = snprintf(url, sizeof(url), "http://%.*s", EM_FMT(host))
				- (int)host.len;

	return (!strpbrk(url + start, "/?#@*")
				   && em_url_origin(&server->origin, em_slice(url)))
		   || em_bad_parameter("location_hosts",
				   "\"%.*s\" is not a host, host:port or [IPv6 address]",
				   EM_FMT(host));
}

static bool read_list(em_servers_t *servers, const char *parameter,
		bool (*read)(em_server_t *server, em_slice_t item))
{
	em_slice_t list = em_slice(parameter), item;
	size_t count = 0;

	for(em_slice_t rest = list; em_list_next(&item, &rest, ',');)
		count++;
	if(!count)
		return true;
	servers->items = shm_mallocxz(count * sizeof(*servers->items));
	if(!servers->items) {
		SHM_MEM_ERROR;
		return false;
	}
	for(; em_list_next(&item, &list, ','); servers->count++)
		if(!read(&servers->items[servers->count], item))
			return false;
	return true;
}

static bool check_file(const char *name, const char *path)
{
	return !em_is_set(path) || access(path, R_OK) == 0
		   || em_bad_parameter(name, "%s: %s", path, strerror(errno));
}

bool em_servers_init(void)
{
	const em_lookup_settings_t *settings = &em_lookup_settings;

	if(em_is_set(settings->private_key) && !em_is_set(settings->certificate))
		return em_bad_parameter(
				"lookup_private_key", "lookup_certificate is not set");
	return check_file("lookup_ca_file", settings->ca_file)
		   && check_file("lookup_certificate", settings->certificate)
		   && check_file("lookup_private_key", settings->private_key)
		   && read_list(&em_lost_servers, settings->lost_url, read_lost_server)
		   && read_list(&em_location_hosts, settings->location_hosts,
				   read_location_host);
}

em_server_t *em_servers_find(
		const em_servers_t *servers, const em_origin_t *origin)
{
	for(size_t i = 0; i < servers->count && !origin->has_user; i++) {
		const em_origin_t *listed = &servers->items[i].origin;

		if(em_slice_is(em_slice(origin->host), listed->host)
				&& (!listed->has_port || listed->port == origin->port))
			return &servers->items[i];
	}
	return NULL;
}

static const char *protocol_of(const em_server_t *server)
{
	return server->url[0] ? "LoST" : "HELD";
}

void em_server_set_down(em_server_t *server, bool is_down)
{
	if(is_down && !server->is_down)
		LM_ERR("%s server %s is down: calls no longer wait for it\n",
				protocol_of(server), server->origin.host);
	else if(!is_down && server->is_down)
		LM_NOTICE("%s server %s is up again\n", protocol_of(server),
				server->origin.host);
	server->is_down = is_down;
}

static size_t count_down(const em_servers_t *servers)
{
	size_t count = 0;

	for(size_t i = 0; i < servers->count; i++)
		count += servers->items[i].is_down;
	return count;
}

size_t em_servers_down(void)
{
	return count_down(&em_lost_servers) + count_down(&em_location_hosts);
}

static void describe(rpc_t *rpc, void *context, const em_servers_t *servers)
{
	for(size_t i = 0; i < servers->count; i++) {
		const em_server_t *server = &servers->items[i];
		const char *failure = server->last_failure;
		void *row;

		if(rpc->add(context, "{", &row) < 0)
			return;
		rpc->struct_add(row, "ssdss", "protocol", protocol_of(server), "host",
				server->origin.host, "port",
				server->origin.has_port ? server->origin.port : 0, "state",
				server->is_down ? "down" : "up", "last_failure",
				failure ? failure : "");
	}
}

const char *em_rpc_lookup_servers_doc[] = {
		"Lists the LoST servers and location hosts, and their state", NULL};

void em_rpc_lookup_servers(rpc_t *rpc, void *context)
{
	describe(rpc, context, &em_lost_servers);
	describe(rpc, context, &em_location_hosts);
}
