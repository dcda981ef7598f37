/* What is wrong with a data folder, or worth a look. */
#ifndef EM_CLI_FINDINGS_H
#define EM_CLI_FINDINGS_H

#include <stdio.h>

#include "cli/terminal.h"
#include "engine/routing/model.h"

typedef enum em_level {
	EM_LEVEL_ERROR,	  /* the module would refuse the folder */
	EM_LEVEL_WARNING, /* it would load, and may not route as meant */
	EM_LEVEL_NOTE,	  /* may well be intended */
	EM_LEVEL_COUNT
} em_level_t;

typedef struct em_finding {
	em_level_t level;
	size_t text; /* its offset in texts */
	bool has_position;
	em_point_t position;
} em_finding_t;

typedef struct em_findings {
	em_vector_t items;
	em_buffer_t texts;
	size_t counts[EM_LEVEL_COUNT];
} em_findings_t;

#define EM_NO_FINDINGS \
	((em_findings_t){.items = EM_LIST(em_finding_t), .texts = EM_TEXT})

extern const char *const em_level_names[EM_LEVEL_COUNT];

/* position may be NULL. */
void em_findings_add(em_findings_t *findings, em_level_t level,
		const em_point_t *position, const char *format, ...)
		__attribute__((format(printf, 4, 5)));
void em_findings_print(
		const em_findings_t *findings, em_level_t level, FILE *stream);
void em_findings_free(em_findings_t *findings);

#endif
