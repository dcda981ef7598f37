/* LoST and HELD lookups, in a process of their own so that no worker waits. */
#ifndef EM_LOOKUP_H
#define EM_LOOKUP_H

#include "engine/location/location.h"
#include "engine/service/urn.h"
#include "engine/uri.h"
#include "lookup/servers.h"

typedef struct em_lookup_result {
	bool has_position;
	em_position_t position; /* dereferenced by HELD */
	size_t uri_count;
	char uris[4][EM_URI_SIZE]; /* LoST's usable targets, in order;
								  em_uri_is_target() holds */
	char name[128];			   /* its displayName */
	/* NULL, or a static word for the first thing that failed, such as
	 * "lost_timeout" or "held_error". */
	const char *failure;
} em_lookup_result_t;

typedef void (*em_lookup_done_t)(
		const em_lookup_result_t *result, void *context);

/* Whether lost_url or location_hosts is set. */
bool em_lookup_is_configured(void);

/* Whether there is anything to ask for this location. If not, *reason is NULL
 * or why its references are refused, counted and logged. A server that is down
 * is no reason, since the cache may know its answer. */
bool em_lookup_wanted(const em_location_t *location, const char **reason);

/* Copies what it needs, and never blocks. If true, done runs exactly once, in
 * the lookup process, within timeout_ms. A by-value position goes to LoST; with
 * none, a listed reference is dereferenced first and its position goes to
 * LoST. */
bool em_lookup_start(const em_service_t *service, const em_location_t *location,
		int timeout_ms, em_lookup_done_t done, void *context);

bool em_lookup_init(void);
bool em_lookup_child_init(int rank);

#endif
