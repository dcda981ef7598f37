/* Civic addresses against the rules of civic.csv. */
#ifndef EM_CIVIC_H
#define EM_CIVIC_H

#include "engine/routing/services.h"

/* Folding can make a text longer. */
#define EM_FOLDED_SIZE (2 * EM_CIVIC_FIELD_SIZE)
#define EM_CIVIC_KEY_SIZE (EM_CIVIC_MATCHED_FIELDS * EM_FOLDED_SIZE)
#define EM_CIVIC_KEY_SEPARATOR '\t'

/* The matched fields of an address or a rule, ready to compare. */
typedef struct em_folded_civic {
	unsigned present; /* a bit for each field that is not empty */
	char fields[EM_CIVIC_MATCHED_FIELDS][EM_FOLDED_SIZE];
} em_folded_civic_t;

/* Folds case and spacing in any script. False if the text is too long, which
 * leaves the field empty. */
bool em_civic_fold(
		em_folded_civic_t *civic, em_civic_field_t field, em_slice_t text);

/* Joins the fields that have a bit in pattern. */
void em_civic_key(char key[EM_CIVIC_KEY_SIZE], const em_folded_civic_t *civic,
		unsigned pattern);

/* The rule of the most specific service that has the finest field, with its
 * fields in *pattern; or NULL. */
const em_keyed_row_t *em_civic_match(unsigned *pattern,
		const em_dataset_t *dataset, const em_service_chain_t *services,
		const em_civic_t *address);

/* Finds a row of lines.csv or civic.csv. */
const em_keyed_row_t *em_keyed_row_find(const em_dataset_t *dataset,
		const em_keyed_row_t *rows, size_t count, const char *key,
		em_text_t service);

#endif
