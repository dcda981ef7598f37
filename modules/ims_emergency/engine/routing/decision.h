/* From a service and a location to the PSAP's ordered targets. */
#ifndef EM_DECISION_H
#define EM_DECISION_H

#include <time.h>

#include "engine/buffer.h"
#include "engine/location/location.h"
#include "engine/routing/dataset.h"
#include "engine/service/urn.h"

#define EM_MAX_TARGETS 8 /* of one PSAP */

typedef enum em_source {
	EM_SOURCE_GEODETIC,
	EM_SOURCE_CIVIC,
	EM_SOURCE_CELL,
	EM_SOURCE_LINE,
	EM_SOURCE_LOST,
	EM_SOURCE_LRF,
	EM_SOURCE_DEFAULT,
	EM_SOURCE_COUNT
} em_source_t;

/* The strings belong to the data set, or to whoever gave the reference. */
typedef struct em_target {
	const char *psap; /* its id, or the URI where it has none */
	const char *name; /* "" if it has none */
	const char *uri;  /* em_uri_is_target() holds */
	bool via_ibcf;
} em_target_t;

typedef struct em_targets {
	size_t count;
	em_target_t items[EM_MAX_TARGETS];
} em_targets_t;

typedef struct em_policy {
	em_source_t order[4]; /* of the local sources */
	size_t order_count;
	double coarse_metres; /* a vaguer location ranks after cell and line */
	double gap_metres;	  /* how far outside an area it still serves */
	bool obey_geolocation_routing;
} em_policy_t;

typedef struct em_query {
	const em_service_t *service;
	const em_location_t *location;
	const em_policy_t *policy;
	time_t now;
} em_query_t;

typedef struct em_decision {
	em_source_t source;	  /* EM_SOURCE_DEFAULT if nothing matched */
	em_targets_t targets; /* then empty: the caller adds its default PSAP */
	bool has_position;	  /* the caller's shape, or else a cell's or line's */
	em_point_t position;
	double uncertainty;
	/* Why a better source did not serve, as a fixed word such as
	 * "no_location", or NULL. */
	const char *reason;
} em_decision_t;

extern const em_policy_t em_default_policy;

const char *em_source_name(em_source_t source);

/* Reads a list such as "cell,line,geodetic,civic". */
bool em_policy_set_order(
		em_policy_t *policy, em_slice_t list, em_error_t *error);

/* Never fails, and allocates only for the explanation, which may be NULL: a
 * line for each source tried. The data set may be NULL. */
void em_decide(em_decision_t *decision, const em_dataset_t *dataset,
		const em_query_t *query, em_buffer_t *explanation);

/* psap counts from 0, up to the psaps of the data set's summary. */
void em_psap_targets(
		em_targets_t *targets, const em_dataset_t *dataset, uint32_t psap);

/* Resolves an id from psaps.csv, or a URI. False if it is neither. */
bool em_psap_resolve(em_targets_t *targets, const em_dataset_t *dataset,
		const char *reference);

#endif
