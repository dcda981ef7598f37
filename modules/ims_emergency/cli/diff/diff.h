/* Compares two data sets by where calls would go. */
#ifndef EM_CLI_DIFF_H
#define EM_CLI_DIFF_H

#include "cli/options.h"
#include "engine/routing/model.h"

enum {
	EM_OLD,
	EM_NEW,
	EM_SIDES
};

typedef struct em_diff {
	const em_dataset_t *sets[EM_SIDES];
	const em_options_t *options;
	em_vector_t services; /* of both */
} em_diff_t;

/* A PSAP is the same if it has the same targets, whatever its id. It also is if
 * it keeps its id, since new targets are reported once, and not for each of its
 * areas and cells. */
bool em_same_psap(const em_targets_t *a, const em_targets_t *b);
const char *em_psap_label(const em_targets_t *targets);

/* Each prints a line for a change, and returns how many there are. */
size_t em_diff_areas(const em_diff_t *diff);
size_t em_diff_cells(const em_diff_t *diff);
size_t em_diff_lines(const em_diff_t *diff);
size_t em_diff_civic_rules(const em_diff_t *diff);

/* Sets a flag for each area of a side that the other side has too, unchanged
 * but for rounding and its place in the files. */
void em_diff_find_kept_areas(bool *is_kept, const em_diff_t *diff, int side);

#endif
