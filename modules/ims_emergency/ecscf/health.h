/* The targets that are marked dead, shared by all workers. */
#ifndef EM_ECSCF_HEALTH_H
#define EM_ECSCF_HEALTH_H

#include <stdbool.h>
#include <stddef.h>
#include <time.h>

#include "engine/uri.h"

typedef struct em_dead_target {
	char psap[EM_URI_SIZE];
	char uri[EM_URI_SIZE];
	char next_hop[EM_URI_SIZE]; /* where probes go */
	time_t since;
} em_dead_target_t;

bool em_health_init(void);

/* Forks the process that probes, and that runs the event routes. */
bool em_health_start(void);

bool em_health_is_down(const char *uri);
void em_health_mark_down(
		const char *psap, const char *uri, const char *next_hop);
void em_health_mark_up(const char *uri);

size_t em_health_down_count(void);

/* Copies the dead target at an index. False past the last. */
bool em_health_get(em_dead_target_t *target, size_t index);

#endif
