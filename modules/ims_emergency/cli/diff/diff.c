/* ims-emergency diff */
#include "cli/diff/diff.h"

#include <stdio.h>

#include "cli/commands.h"
#include "cli/folder.h"
#include "cli/probe.h"

static bool same_targets(const em_targets_t *a, const em_targets_t *b)
{
	if(a->count != b->count)
		return false;
	for(size_t i = 0; i < a->count; i++)
		if(strcmp(a->items[i].uri, b->items[i].uri) != 0
				|| a->items[i].via_ibcf != b->items[i].via_ibcf)
			return false;
	return true;
}

bool em_same_psap(const em_targets_t *a, const em_targets_t *b)
{
	return (a->count && b->count && !strcmp(a->items->psap, b->items->psap))
		   || same_targets(a, b);
}

const char *em_psap_label(const em_targets_t *targets)
{
	return targets->count ? targets->items->psap : "(no match)";
}

static void print_targets(const em_targets_t *targets)
{
	for(size_t i = 0; i < targets->count; i++)
		printf("%s%s%s", i ? ", " : "", targets->items[i].uri,
				targets->items[i].via_ibcf ? " via IBCF" : "");
}

static size_t diff_targets(const em_diff_t *diff)
{
	const em_dataset_t *old = diff->sets[EM_OLD];
	size_t changes = 0;

	for(uint32_t i = 0; i < old->named_psap_count; i++) {
		const char *id = em_text(old, old->psaps[i].id);
		em_targets_t before, after;

		em_psap_targets(&before, old, i);
		if(!em_psap_resolve(&after, diff->sets[EM_NEW], id)) {
			printf("note: PSAP \"%s\" is gone from psaps.csv, so default_psap "
				   "and test_psap must not name it\n",
					id);
		} else if(!same_targets(&before, &after)) {
			printf("targets: %s: ", id);
			print_targets(&before);
			printf(" -> ");
			print_targets(&after);
			putchar('\n');
			changes++;
		}
	}
	return changes;
}

static const char *service_of(
		const em_number_t *number, const em_dataset_t *dataset)
{
	em_countries_t country = {1, {number->country}};
	const char *urn = em_number_lookup(
			number->digits, &country, em_dataset_numbers(dataset));

	return urn ? urn : "(ordinary)";
}

static size_t diff_numbers(const em_diff_t *diff)
{
	em_number_list_t old = em_dataset_numbers(diff->sets[EM_OLD]);
	em_number_list_t new = em_dataset_numbers(diff->sets[EM_NEW]);
	size_t changes = 0;

	for(size_t i = 0, k = 0; i < old.count || k < new.count;) {
		int order = (i == old.count) - (k == new.count);
		const char *before, *after;
		const em_number_t *number;

		if(!order)
			order = em_number_compare(&old.numbers[i], &new.numbers[k]);
		number = order <= 0 ? &old.numbers[i] : &new.numbers[k];
		i += order <= 0;
		k += order >= 0;
		before = service_of(number, diff->sets[EM_OLD]);
		after = service_of(number, diff->sets[EM_NEW]);
		if(!strcmp(before, after))
			continue;
		printf("number: %c%c %s: %s -> %s\n", EM_COUNTRY_FMT(number->country),
				number->digits, before, after);
		changes++;
	}
	return changes;
}

static void compare(const em_diff_t *diff)
{
	static const struct {
		const char *noun;
		size_t (*compare)(const em_diff_t *diff);
	} parts[] = {{"target list", diff_targets}, {"area", em_diff_areas},
			{"cell", em_diff_cells}, {"line", em_diff_lines},
			{"civic rule", em_diff_civic_rules}, {"number", diff_numbers}};
	em_buffer_t summary = EM_TEXT;

	for(size_t i = 0; i < EM_COUNT(parts); i++) {
		size_t count = parts[i].compare(diff);

		em_progress_clear();
		if(count)
			em_buffer_printf(&summary, "%s%zu %s%s", summary.len ? ", " : "",
					count, parts[i].noun, count == 1 ? "" : "s");
	}
	if(summary.len)
		printf("Would route differently: %s\n", summary.s);
	else
		puts("No change in routing");
	em_buffer_free(&summary);
}

em_status_t em_command_diff(const em_options_t *options)
{
	em_dataset_t *old = em_folder_load(options->folders[EM_OLD]);
	em_dataset_t *new = em_folder_load(options->folders[EM_NEW]);
	em_diff_t diff = {{old, new}, options, EM_LIST(em_service_t)};
	em_status_t status = old && new ? EM_FINE : EM_BAD_DATA;

	if(old && new) {
		em_services_collect(&diff.services, old);
		em_services_collect(&diff.services, new);
		compare(&diff);
	}
	em_vector_free(&diff.services);
	em_dataset_free(old);
	em_dataset_free(new);
	return status;
}
