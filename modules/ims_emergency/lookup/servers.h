/* The servers that may be asked, and how each has been answering. */
#ifndef EM_SERVERS_H
#define EM_SERVERS_H

#include "core/rpc.h"

#include "lookup/url.h"

#define EM_MAX_LOST_SERVERS 8

typedef struct em_lookup_settings {
	char *lost_url;
	char *location_hosts;
	char *ca_file;
	char *certificate;
	char *private_key;
} em_lookup_settings_t;

/* In shared memory for the RPC's sake; only the lookup process writes it. */
typedef struct em_server {
	char url[EM_URL_SIZE]; /* of a LoST server; it may hold a password */
	em_origin_t origin;
	bool is_down;
	unsigned silences;	  /* in a row */
	uint16_t silent_port; /* since a caller chooses a location URI's port */
	int64_t retry_at;	  /* when one that is down is next tried, in ms */
	const char *last_failure;
} em_server_t;

typedef struct em_servers {
	size_t count;
	em_server_t *items;
} em_servers_t;

extern em_lookup_settings_t em_lookup_settings;
extern em_servers_t em_lost_servers, em_location_hosts;

/* Checks the settings, and builds both lists. */
bool em_servers_init(void);

/* The entry that allows a request to origin, or NULL. */
em_server_t *em_servers_find(
		const em_servers_t *servers, const em_origin_t *origin);

void em_server_set_down(em_server_t *server, bool is_down);
size_t em_servers_down(void);

void em_rpc_lookup_servers(rpc_t *rpc, void *context);
extern const char *em_rpc_lookup_servers_doc[];

#endif
