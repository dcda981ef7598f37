/* ims-emergency map */
#include <errno.h>
#include <stdio.h>

#include "cli/audit/audit.h"
#include "cli/commands.h"
#include "cli/map/assets.h"
#include "cli/map/content.h"

/* In page.html, "@name@" stands for a part. */
static void write_page(FILE *file, const char *content)
{
	const struct {
		const char *name, *text;
	} parts[] = {{"leaflet.css", em_leaflet_css}, {"page.css", em_page_css},
			{"content", content}, {"leaflet.js", em_leaflet_js},
			{"page.js", em_page_js}};
	em_slice_t rest = em_slice(em_page_html);

	while(rest.len) {
		em_slice_t text = em_slice_cut(&rest, '@');
		em_slice_t name = em_slice_cut(&rest, '@');

		fwrite(text.s, 1, text.len, file);
		for(size_t i = 0; i < EM_COUNT(parts); i++)
			if(em_slice_is(name, parts[i].name))
				fputs(parts[i].text, file);
	}
}

static bool save_page(const char *path, const char *content)
{
	bool has_failed;
	FILE *file;

	if(!strcmp(path, "-")) {
		write_page(stdout, content);
		return true;
	}
	file = fopen(path, "w");
	if(file) {
		write_page(file, content);
		has_failed = ferror(file);
		if(fclose(file) == 0 && !has_failed)
			return true;
	}
	return em_complain("%s: cannot write it: %s", path, strerror(errno));
}

static bool check_output(const char *path)
{
	em_slice_t ending = em_slice(path ? strrchr(path, '.') : NULL);

	if(!path)
		return em_complain("map needs -o FILE.html");
	if(em_slice_is(ending, ".csv") || em_slice_is(ending, ".geojson"))
		return em_complain("-o %s: that is the name of a data file", path);
	return true;
}

/* Errors do not stop a map, which helps to find them, unless nothing is left to
 * draw. */
static bool draw(const em_dataset_t *dataset, const em_findings_t *findings,
		const em_options_t *options)
{
	em_dataset_summary_t has = em_dataset_summary(dataset);
	bool is_sound = !findings->counts[EM_LEVEL_ERROR];
	em_buffer_t content = EM_TEXT;
	bool is_saved;

	em_findings_print(findings, EM_LEVEL_ERROR, stderr);
	if(!dataset || !(is_sound || has.areas || has.cells || has.lines))
		return em_complain("%s holds nothing to draw", options->folders[0]);
	em_map_content(&content, dataset, findings, options);
	is_saved = save_page(options->output, content.s);
	em_buffer_free(&content);
	if(is_saved && !is_sound)
		em_complain("%s shows what is sound; the module would not load %s",
				options->output, options->folders[0]);
	return is_saved && is_sound;
}

em_status_t em_command_map(const em_options_t *options)
{
	em_findings_t findings = EM_NO_FINDINGS;
	em_dataset_t *dataset;
	bool is_fine;

	if(!check_output(options->output))
		return EM_BAD_USAGE;
	dataset = em_audit(&findings, options);
	is_fine = draw(dataset, &findings, options);
	em_findings_free(&findings);
	em_dataset_free(dataset);
	return is_fine ? EM_FINE : EM_BAD_DATA;
}
