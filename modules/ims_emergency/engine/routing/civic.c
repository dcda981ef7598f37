#include "engine/routing/civic.h"

#include <stdlib.h>
#include <unicase.h>
#include <uninorm.h>

#define DOTLESS_I "\xc4\xb1"
#define DOT_ABOVE "\xcc\x87"

/* Compatibility forms also make every kind of space a plain one. */
static bool fold_unicode(char *out, size_t *len, em_slice_t text)
{
	uint8_t *folded = u8_casefold((const uint8_t *)text.s, text.len, NULL,
			UNINORM_NFKC, (uint8_t *)out, len);

	if(folded != (uint8_t *)out)
		free(folded);
	return folded == (uint8_t *)out;
}

/* Turkish pairs i with a dotted capital and I with a dotless i, which no
 * folding can tell without knowing the language. So all four become i. */
static size_t merge_turkish_i(char *text, size_t len)
{
	size_t kept = 0;

	for(size_t i = 0; i < len; i++) {
		em_slice_t rest = {text + i, len - i};

		if(em_slice_starts(rest, DOTLESS_I)) {
			text[kept++] = 'i';
			i++;
		} else if(kept && text[kept - 1] == 'i'
				  && em_slice_starts(rest, DOT_ABOVE)) {
			i++;
		} else {
			text[kept++] = text[i];
		}
	}
	return kept;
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

	tidy_spaces(out, fits && text.len ? merge_turkish_i(out, len) : 0,
			field != EM_CIVIC_PC);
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

typedef struct match {
	const em_keyed_row_t *rule;
	unsigned pattern;
} match_t;

/* A finer field has a higher bit, so this goes from fine to coarse. */
static match_t finest_rule(const em_dataset_t *dataset,
		const em_folded_civic_t *civic, unsigned fields, em_text_t service)
{
	char key[EM_CIVIC_KEY_SIZE];

	for(unsigned pattern = fields + 1; pattern-- > 0;) {
		const em_keyed_row_t *rule;

		if(!(dataset->civic_patterns >> pattern & 1) || (pattern & ~fields))
			continue;
		em_civic_key(key, civic, pattern);
		rule = em_keyed_row_find(dataset, dataset->civic_rules,
				dataset->summary.civic_rules, key, service);
		if(rule)
			return (match_t){rule, pattern};
	}
	return (match_t){0};
}

/* Android puts the city into A2. But a rule that names that A2 comes first: a
 * caller in Los Angeles County need not be in Los Angeles. */
static match_t match_address(const em_dataset_t *dataset,
		const em_folded_civic_t *civic, unsigned given, em_text_t service)
{
	match_t literal = finest_rule(dataset, civic, given, service), guessed;

	if(given == civic->present)
		return literal;
	guessed = finest_rule(dataset, civic, civic->present, service);
	return (literal.pattern >> EM_CIVIC_A2 & 1)
						   && literal.pattern >> EM_CIVIC_PC
									  == guessed.pattern >> EM_CIVIC_PC
				   ? literal
				   : guessed;
}

const em_keyed_row_t *em_civic_match(unsigned *pattern,
		const em_dataset_t *dataset, const em_service_chain_t *services,
		const em_civic_t *address)
{
	em_folded_civic_t civic;
	match_t match = {0};
	unsigned given;

	if(!dataset->summary.civic_rules)
		return NULL;
	civic.present = 0;
	for(em_civic_field_t field = 0; field < EM_CIVIC_MATCHED_FIELDS; field++)
		em_civic_fold(&civic, field, em_slice(address->fields[field]));
	given = civic.present;
	if(!(given >> EM_CIVIC_A3 & 1))
		em_civic_fold(
				&civic, EM_CIVIC_A3, em_slice(address->fields[EM_CIVIC_A2]));
	for(size_t level = 0; level < services->count && !match.rule; level++)
		match = match_address(dataset, &civic, given, services->levels[level]);
	*pattern = match.pattern;
	return match.rule;
}
