/* Routes a call from each cell, line and address that either side lists. */
#include <stdio.h>
#include <stdlib.h>

#include "cli/diff/diff.h"
#include "cli/probe.h"
#include "cli/words.h"
#include "engine/routing/civic.h"

typedef struct trial {
	const em_diff_t *diff;
	em_location_t location;
	em_words_t (*describe)(const em_location_t *location);
} trial_t;

static void route(em_targets_t outcome[EM_SIDES], const trial_t *trial,
		const em_service_t *service)
{
	for(int side = 0; side < EM_SIDES; side++)
		em_probe(&outcome[side], trial->diff->sets[side], &trial->location,
				service, trial->diff->options);
}

/* A change of sos is one of its sub-services too, which goes without saying. */
static bool follows_parent(
		const em_targets_t *outcome, const trial_t *trial, em_service_t service)
{
	em_targets_t parents[EM_SIDES];

	if(!em_service_generalise(&service))
		return false;
	route(parents, trial, &service);
	return em_same_psap(&outcome[EM_OLD], &parents[EM_OLD])
		   && em_same_psap(&outcome[EM_NEW], &parents[EM_NEW]);
}

static bool report_change(const trial_t *trial)
{
	const em_service_t *services = trial->diff->services.items;
	bool has_changed = false;

	for(size_t i = 0; i < trial->diff->services.count; i++) {
		em_targets_t outcome[EM_SIDES];

		route(outcome, trial, &services[i]);
		if(em_same_psap(&outcome[EM_OLD], &outcome[EM_NEW])
				|| follows_parent(outcome, trial, services[i]))
			continue;
		em_progress_clear();
		printf("%s, %s: %s -> %s\n", trial->describe(&trial->location).s,
				services[i].urn, em_psap_label(&outcome[EM_OLD]),
				em_psap_label(&outcome[EM_NEW]));
		has_changed = true;
	}
	return has_changed;
}

static void sort_uniquely(
		em_vector_t *list, int (*compare)(const void *, const void *))
{
	size_t size = list->item_size, kept = 1;
	char *items = list->items;

	if(!list->count)
		return;
	qsort(items, list->count, size, compare);
	for(size_t i = 1; i < list->count; i++)
		if(compare(items + (kept - 1) * size, items + i * size) != 0)
			memmove(items + kept++ * size, items + i * size, size);
	list->count = kept;
}

static em_words_t describe_cell(const em_location_t *location)
{
	em_words_t words;

	snprintf(words.s, sizeof(words.s), "cell: %.100s",
			em_cell_words(&location->access.entries->cell).s);
	return words;
}

size_t em_diff_cells(const em_diff_t *diff)
{
	trial_t trial = {.diff = diff, .describe = describe_cell};
	em_vector_t rows = EM_LIST(em_cell_row_t);
	size_t changes = 0;

	for(int side = 0; side < EM_SIDES; side++)
		for(size_t i = 0; i < diff->sets[side]->summary.cells; i++)
			em_list_add(&rows,
					&(em_cell_row_t){.cell = diff->sets[side]->cells[i].cell});
	sort_uniquely(&rows, em_cell_row_compare);
	for(size_t i = 0; i < rows.count; i++) {
		em_progress("Comparing cells", (double)i / (double)rows.count);
		em_probe_at_cell(
				&trial.location, &((em_cell_row_t *)rows.items)[i].cell);
		changes += report_change(&trial);
	}
	em_vector_free(&rows);
	return changes;
}

static int by_text(const void *a, const void *b)
{
	return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static em_vector_t keys_of(const em_diff_t *diff, em_source_t source)
{
	em_vector_t keys = EM_LIST(const char *);
	bool is_line = source == EM_SOURCE_LINE;

	for(int side = 0; side < EM_SIDES; side++) {
		const em_dataset_t *set = diff->sets[side];
		const em_keyed_row_t *rows = is_line ? set->lines : set->civic_rules;
		size_t count = is_line ? set->summary.lines : set->summary.civic_rules;

		for(size_t i = 0; i < count; i++)
			em_list_add(&keys, &(const char *){em_text(set, rows[i].key)});
	}
	sort_uniquely(&keys, by_text);
	return keys;
}

static em_words_t describe_line(const em_location_t *location)
{
	em_words_t words;

	snprintf(words.s, sizeof(words.s), "line: %s",
			location->access.entries->line);
	em_slice_printable(words.s, sizeof(words.s), em_slice(words.s));
	return words;
}

size_t em_diff_lines(const em_diff_t *diff)
{
	trial_t trial = {.diff = diff, .describe = describe_line};
	em_vector_t ids = keys_of(diff, EM_SOURCE_LINE);
	size_t changes = 0;

	for(size_t i = 0; i < ids.count; i++) {
		em_progress("Comparing lines", (double)i / (double)ids.count);
		em_probe_at_line(&trial.location, ((const char **)ids.items)[i]);
		changes += report_change(&trial);
	}
	em_vector_free(&ids);
	return changes;
}

static em_words_t describe_address(const em_location_t *location)
{
	const em_civic_t *address = &location->position.civic;
	em_buffer_t text = EM_TEXT;
	em_words_t words;

	for(int field = 0; field < EM_CIVIC_MATCHED_FIELDS; field++)
		if(address->fields[field][0])
			em_buffer_printf(&text, " %s=%s", em_civic_names[field],
					address->fields[field]);
	snprintf(words.s, sizeof(words.s), "civic:%s",
			text.len ? text.s : " any other address");
	em_buffer_free(&text);
	return words;
}

/* Makes the least address that two rules match. False if there is none. */
static bool move_to(trial_t *trial, const char *key, const char *other_key)
{
	em_slice_t own = em_slice(key), others = em_slice(other_key);
	em_position_t *position = &trial->location.position;

	position->has_civic = true;
	for(int field = 0; field < EM_CIVIC_MATCHED_FIELDS; field++) {
		em_slice_t a = em_slice_cut(&own, EM_CIVIC_KEY_SEPARATOR);
		em_slice_t b = em_slice_cut(&others, EM_CIVIC_KEY_SEPARATOR);

		if(a.len && b.len && !em_slice_equal(a, b))
			return false;
		em_slice_copy(position->civic.fields[field], EM_CIVIC_FIELD_SIZE,
				a.len ? a : b);
	}
	return true;
}

static bool has_rule(const em_dataset_t *set, const char *key, const char *urn)
{
	for(size_t i = 0; i < set->service_count; i++)
		if(!strcmp(em_text(set, set->services[i]), urn))
			return em_keyed_row_find(set, set->civic_rules,
						   set->summary.civic_rules, key, set->services[i])
				   != NULL;
	return false;
}

static bool is_added_or_removed(const em_diff_t *diff, const char *key)
{
	const em_service_t *services = diff->services.items;

	for(size_t i = 0; i < diff->services.count; i++)
		if(has_rule(diff->sets[EM_OLD], key, services[i].urn)
				!= has_rule(diff->sets[EM_NEW], key, services[i].urn))
			return true;
	return false;
}

/* A rule that agrees with the one behind it can still matter: for an address
 * that a third rule matches too. One such address is enough. */
static bool report_rule(
		trial_t *trial, const em_vector_t *keys, const char *key)
{
	move_to(trial, key, key);
	if(report_change(trial))
		return true;
	if(!is_added_or_removed(trial->diff, key))
		return false;
	for(size_t i = 0; i < keys->count; i++)
		if(move_to(trial, key, ((const char **)keys->items)[i])
				&& report_change(trial))
			return true;
	return false;
}

size_t em_diff_civic_rules(const em_diff_t *diff)
{
	trial_t trial = {.diff = diff, .describe = describe_address};
	em_vector_t keys = keys_of(diff, EM_SOURCE_CIVIC);
	size_t changes = 0;

	for(size_t i = 0; i < keys.count; i++) {
		em_progress("Comparing civic rules", (double)i / (double)keys.count);
		changes += report_rule(&trial, &keys, ((const char **)keys.items)[i]);
	}
	em_vector_free(&keys);
	return changes;
}
