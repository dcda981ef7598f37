#include "engine/routing/civic.h"

#include <stdlib.h>
#include <unicase.h>
#include <uninorm.h>

/* Compatibility forms also make every kind of space a plain one. */
static bool fold_unicode(char *out, size_t *len, em_slice_t text)
{
	uint8_t *folded = u8_casefold((const uint8_t *)text.s, text.len, NULL,
			UNINORM_NFKC, (uint8_t *)out, len);

	if(folded != (uint8_t *)out)
		free(folded);
	return folded == (uint8_t *)out;
}

/* A postal code loses all its spaces, and any other text its surplus ones. */
static void tidy_spaces(char *text, size_t len, bool keep_one)
{
	em_slice_t rest = em_slice_trim((em_slice_t){text, len});
	char *end = text;

	for(size_t i = 0; i < rest.len; i++)
		if((unsigned char)rest.s[i] > ' ')
			*end++ = rest.s[i];
		else if(keep_one && end > text && end[-1] != ' ')
			*end++ = ' ';
	*end = '\0';
}

bool em_civic_fold(
		em_folded_civic_t *civic, em_civic_field_t field, em_slice_t text)
{
	char *out = civic->fields[field];
	size_t len = EM_FOLDED_SIZE - 1;
	bool fits = !text.len || fold_unicode(out, &len, text);

	tidy_spaces(out, fits && text.len ? len : 0, field != EM_CIVIC_PC);
	civic->present &= ~(1U << field);
	civic->present |= (unsigned)(out[0] != '\0') << field;
	return fits;
}

void em_civic_key(char key[EM_CIVIC_KEY_SIZE], const em_folded_civic_t *civic,
		unsigned pattern)
{
	for(unsigned field = 0; field < EM_CIVIC_MATCHED_FIELDS; field++) {
		if(field)
			*key++ = EM_CIVIC_KEY_SEPARATOR;
		key = stpcpy(key, pattern >> field & 1 ? civic->fields[field] : "");
	}
}

const em_keyed_row_t *em_keyed_row_find(const em_dataset_t *dataset,
		const em_keyed_row_t *rows, size_t count, const char *key,
		em_text_t service)
{
	while(count) {
		const em_keyed_row_t *middle = rows + count / 2;
		int order = strcmp(key, em_text(dataset, middle->key));

		if(!order && service == middle->place.service)
			return middle;
		if(order ? order > 0 : service > middle->place.service) {
			rows = middle + 1;
			count--;
		}
		count /= 2;
	}
	return NULL;
}

static void fold_address(em_folded_civic_t *civic, const em_civic_t *address)
{
	civic->present = 0;
	for(em_civic_field_t field = 0; field < EM_CIVIC_MATCHED_FIELDS; field++)
		em_civic_fold(civic, field, em_slice(address->fields[field]));
	/* Android puts the city into A2. */
	if(!address->fields[EM_CIVIC_A3][0])
		em_civic_fold(
				civic, EM_CIVIC_A3, em_slice(address->fields[EM_CIVIC_A2]));
}

const em_keyed_row_t *em_civic_match(unsigned *pattern,
		const em_dataset_t *dataset, const em_service_chain_t *services,
		const em_civic_t *address)
{
	char key[EM_CIVIC_KEY_SIZE];
	em_folded_civic_t civic;

	if(!dataset->summary.civic_rules)
		return NULL;
	fold_address(&civic, address);
	for(size_t level = 0; level < services->count; level++) {
		/* A finer field has a higher bit, so this goes from fine to coarse. */
		for(*pattern = 1U << EM_CIVIC_MATCHED_FIELDS; (*pattern)-- > 0;) {
			const em_keyed_row_t *rule;

			if(!(dataset->civic_patterns >> *pattern & 1)
					|| (*pattern & ~civic.present))
				continue;
			em_civic_key(key, &civic, *pattern);
			rule = em_keyed_row_find(dataset, dataset->civic_rules,
					dataset->summary.civic_rules, key, services->levels[level]);
			if(rule)
				return rule;
		}
	}
	return NULL;
}
