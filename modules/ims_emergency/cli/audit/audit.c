#include "cli/audit/audit.h"

#include "cli/folder.h"
#include "cli/words.h"

static void note_times(
		em_findings_t *findings, const em_dataset_t *dataset, int64_t now)
{
	for(size_t i = 0; i < dataset->summary.areas; i++) {
		const em_area_t *area = &dataset->areas[i];
		bool has_expired = area->expire <= now;

		if(has_expired || area->effective > now)
			em_findings_add(findings, EM_LEVEL_NOTE, NULL, "%s: it %s %s",
					em_area_words(dataset, area).s,
					has_expired ? "expired at" : "takes effect at",
					em_time_words(has_expired ? area->expire : area->effective)
							.s);
	}
}

static void mark_used(bool *is_used, const em_place_t *place)
{
	if(place->psap != EM_NO_PSAP)
		is_used[place->psap] = true;
}

static void find_used_psaps(bool *is_used, const em_dataset_t *dataset)
{
	const em_dataset_summary_t *has = &dataset->summary;

	memset(is_used, 0, has->psaps * sizeof(*is_used));
	for(size_t i = 0; i < has->areas; i++)
		is_used[dataset->areas[i].psap] = true;
	for(size_t i = 0; i < has->cells; i++)
		mark_used(is_used, &dataset->cells[i].place);
	for(size_t i = 0; i < has->lines; i++)
		mark_used(is_used, &dataset->lines[i].place);
	for(size_t i = 0; i < has->civic_rules; i++)
		mark_used(is_used, &dataset->civic_rules[i].place);
}

/* Only a note, since a module parameter may name it. */
static void note_unused_psaps(em_findings_t *findings,
		const em_dataset_t *dataset, const char *default_psap)
{
	bool *is_used =
			em_alloc(&em_cli_heap, dataset->summary.psaps * sizeof(*is_used));

	find_used_psaps(is_used, dataset);
	for(size_t i = 0; i < dataset->named_psap_count; i++) {
		const char *id = em_text(dataset, dataset->psaps[i].id);

		if(!is_used[i] && !(default_psap && !strcmp(id, default_psap)))
			em_findings_add(findings, EM_LEVEL_NOTE, NULL,
					"psaps.csv: PSAP \"%s\" is unused, unless it is %s", id,
					default_psap ? "test_psap" : "default_psap or test_psap");
	}
	em_free(&em_cli_heap, is_used);
}

em_dataset_t *em_audit(em_findings_t *findings, const em_options_t *options)
{
	em_dataset_t *dataset = em_folder_salvage(options->folders[0], findings);
	em_targets_t targets;
	em_error_t error;

	if(!dataset)
		return NULL;
	if(!em_default_psap_resolve(
			   &targets, dataset, options->default_psap, &error))
		em_findings_add(findings, EM_LEVEL_ERROR, NULL, "%s", error.text);
	em_audit_rings(findings, dataset);
	em_audit_overlaps(findings, dataset, options->now);
	em_audit_places(findings, dataset, options);
	note_times(findings, dataset, options->now);
	/* The rows and features that were refused may be the ones that use it. */
	if(!findings->counts[EM_LEVEL_ERROR])
		note_unused_psaps(findings, dataset, options->default_psap);
	em_progress_clear();
	return dataset;
}
