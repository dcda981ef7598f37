/* An operator's data folder, loaded and indexed. It never changes afterwards,
 * so any number of processes can read it without a lock. */
#ifndef EM_DATASET_H
#define EM_DATASET_H

#include "engine/allocator.h"
#include "engine/service/numbers.h"

/* The newest format of a data folder that can be read. */
#define EM_DATA_FORMAT 1

typedef struct em_dataset em_dataset_t;

typedef enum em_severity {
	EM_WARNING,
	EM_ERROR
} em_severity_t;

typedef struct em_load_options {
	const em_allocator_t *allocator; /* for the data set; must outlive it */
	const em_allocator_t *scratch;	 /* for the work of loading */
	/* Gets each problem as one printable line: "cells.csv:212: ...". */
	void (*report)(void *context, em_severity_t severity, const char *line);
	/* If set, is told how far the load has come in a file, from 0 to 1. */
	void (*progress)(void *context, const char *file, double done);
	void *context;
	/* If set, receives the bytes that the data set needs from allocator, also
	 * when it refused them. */
	size_t *bytes_needed;
	/* Returns what was sound even after errors, so that a check can go on to
	 * look at it. Never route calls by such a data set. */
	bool keep_despite_errors;
} em_load_options_t;

typedef struct em_dataset_summary {
	size_t numbers, psaps, targets, areas, vertices, cells, lines, civic_rules;
	size_t pstn_targets, ibcf_targets;
	size_t warnings;
	size_t bytes;
} em_dataset_summary_t;

/* Reports every problem, and returns NULL if any was an error. */
em_dataset_t *em_dataset_load(
		const char *folder, const em_load_options_t *options);
void em_dataset_free(em_dataset_t *dataset);

/* Kamailio's -m for a data set of that size: room for two, as a reload needs,
 * and for the calls. */
size_t em_dataset_shm_megabytes(size_t bytes);

/* In these a NULL data set counts as an empty one. */
em_dataset_summary_t em_dataset_summary(const em_dataset_t *dataset);
em_number_list_t em_dataset_numbers(const em_dataset_t *dataset);

/* Whether an asserted identity is the URI of a PSAP in the data. */
bool em_dataset_knows_psap(const em_dataset_t *dataset, em_slice_t uri);

#endif
