#include "cli/findings.h"

#include <stdarg.h>

const char *const em_level_names[EM_LEVEL_COUNT] = {"error", "warning", "note"};

void em_findings_add(em_findings_t *findings, em_level_t level,
		const em_point_t *position, const char *format, ...)
{
	em_finding_t finding = {level, findings->texts.len, position != NULL,
			position ? *position : (em_point_t){0, 0}};
	char text[2048];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	em_slice_printable(text, sizeof(text), em_slice(text));
	em_buffer_add(&findings->texts, (em_slice_t){text, strlen(text) + 1});
	em_list_add(&findings->items, &finding);
	findings->counts[level]++;
}

void em_findings_print(
		const em_findings_t *findings, em_level_t level, FILE *stream)
{
	const em_finding_t *items = findings->items.items;

	for(size_t i = 0; i < findings->items.count; i++)
		if(items[i].level == level)
			fprintf(stream, "%s: %s\n", em_level_names[level],
					findings->texts.s + items[i].text);
}

void em_findings_free(em_findings_t *findings)
{
	em_vector_free(&findings->items);
	em_buffer_free(&findings->texts);
}
