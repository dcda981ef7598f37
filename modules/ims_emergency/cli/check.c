/* ims-emergency check */
#include <math.h>
#include <stdio.h>

#include "cli/audit/audit.h"
#include "cli/commands.h"

/* Rounded up to a tenth. */
static double megabytes(size_t bytes)
{
	return ceil((double)bytes * 10 / (1 << 20)) / 10;
}

static void print_contents(em_dataset_summary_t has)
{
	printf("Contents: %zu PSAP%s with %zu target%s, %zu area%s with %zu "
		   "vertices, %zu cell%s, %zu line%s, %zu civic rule%s, %zu number%s\n",
			EM_PLURAL(has.psaps), EM_PLURAL(has.targets), EM_PLURAL(has.areas),
			has.vertices, EM_PLURAL(has.cells), EM_PLURAL(has.lines),
			EM_PLURAL(has.civic_rules), EM_PLURAL(has.numbers));
	printf("Shared memory: %.1f MB, and %.1f MB during a reload; run Kamailio "
		   "with -m %zu or more\n",
			megabytes(has.bytes), megabytes(2 * has.bytes),
			em_dataset_shm_megabytes(has.bytes));
}

static void print_verdict(const char *path, const size_t *counts)
{
	char name[1024];

	printf("%s: ", em_slice_printable(name, sizeof(name), em_slice(path)));
	if(counts[EM_LEVEL_ERROR])
		printf("%zu error%s", EM_PLURAL(counts[EM_LEVEL_ERROR]));
	else
		printf("no errors");
	if(counts[EM_LEVEL_WARNING])
		printf(", %zu warning%s", EM_PLURAL(counts[EM_LEVEL_WARNING]));
	puts(counts[EM_LEVEL_ERROR] ? "; the module would not load it" : "");
}

em_status_t em_command_check(const em_options_t *options)
{
	em_findings_t findings = EM_NO_FINDINGS;
	em_dataset_t *dataset = em_audit(&findings, options);
	bool is_sound = !findings.counts[EM_LEVEL_ERROR];

	for(em_level_t level = 0; level < EM_LEVEL_COUNT; level++)
		em_findings_print(&findings, level, stdout);
	if(is_sound)
		print_contents(em_dataset_summary(dataset));
	print_verdict(options->folders[0], findings.counts);
	if(options->given & EM_OPTION(STRICT))
		is_sound &= !findings.counts[EM_LEVEL_WARNING];
	em_findings_free(&findings);
	em_dataset_free(dataset);
	return is_sound ? EM_FINE : EM_BAD_DATA;
}
