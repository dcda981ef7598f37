/* Loads a data folder as the module does. */
#ifndef EM_CLI_FOLDER_H
#define EM_CLI_FOLDER_H

#include "cli/findings.h"

/* Returns NULL, having printed the errors, where the module would refuse it. */
em_dataset_t *em_folder_load(const char *path);

/* Returns whatever was sound, and collects the problems. */
em_dataset_t *em_folder_salvage(const char *path, em_findings_t *findings);

/* The targets of a default_psap; none for NULL. */
bool em_default_psap_resolve(em_targets_t *targets, const em_dataset_t *dataset,
		const char *reference, em_error_t *error);

#endif
