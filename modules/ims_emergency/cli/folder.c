#include "cli/folder.h"

#include <stdio.h>

static void show_progress(void *context, const char *file, double done)
{
	(void)context;
	em_progress(file, done);
}

static void print_error(void *context, em_severity_t severity, const char *line)
{
	(void)context;
	if(severity != EM_ERROR)
		return;
	em_progress_clear();
	fprintf(stderr, "error: %s\n", line);
}

static void collect(void *findings, em_severity_t severity, const char *line)
{
	em_findings_add(findings,
			severity == EM_ERROR ? EM_LEVEL_ERROR : EM_LEVEL_WARNING, NULL,
			"%s", line);
}

static em_dataset_t *load(const char *path, em_findings_t *findings)
{
	em_load_options_t options = {.allocator = &em_cli_heap,
			.scratch = &em_cli_heap,
			.report = findings ? collect : print_error,
			.progress = show_progress,
			.context = findings,
			.keep_despite_errors = findings != NULL};
	em_dataset_t *dataset = em_dataset_load(path, &options);

	em_progress_clear();
	return dataset;
}

em_dataset_t *em_folder_load(const char *path)
{
	em_dataset_t *dataset = load(path, NULL);

	if(!dataset)
		em_complain("%s has errors: the module would not load it", path);
	return dataset;
}

em_dataset_t *em_folder_salvage(const char *path, em_findings_t *findings)
{
	return load(path, findings);
}

bool em_default_psap_resolve(em_targets_t *targets, const em_dataset_t *dataset,
		const char *reference, em_error_t *error)
{
	targets->count = 0;
	return !reference || em_psap_resolve(targets, dataset, reference)
		   || em_fail(error,
				   "--default-psap: \"%s\" is no sip:, sips: or tel: URI, and "
				   "no id in psaps.csv",
				   reference);
}
