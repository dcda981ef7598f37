/* What the map shows, as the JSON that page.js reads. */
#ifndef EM_CLI_CONTENT_H
#define EM_CLI_CONTENT_H

#include "cli/findings.h"
#include "cli/options.h"

/* The text is safe inside a script element. */
void em_map_content(em_buffer_t *out, const em_dataset_t *dataset,
		const em_findings_t *findings, const em_options_t *options);

#endif
