/* The checks that the module's own load leaves out because they are slow. */
#ifndef EM_CLI_AUDIT_H
#define EM_CLI_AUDIT_H

#include "cli/findings.h"
#include "cli/options.h"

/* Loads the options' folder and runs every audit. Returns whatever was sound,
 * or NULL. */
em_dataset_t *em_audit(em_findings_t *findings, const em_options_t *options);

void em_audit_rings(em_findings_t *findings, const em_dataset_t *dataset);
void em_audit_overlaps(
		em_findings_t *findings, const em_dataset_t *dataset, int64_t now);
void em_audit_places(em_findings_t *findings, const em_dataset_t *dataset,
		const em_options_t *options);

#endif
