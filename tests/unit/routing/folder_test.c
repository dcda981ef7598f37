/* The folder as one unit: its files, its format and its memory. */
#include <sys/stat.h>
#include <unistd.h>

#include "support/folders.h"

static void write_every_file(void)
{
	assert_warned(
			LOAD(PSAPS_CSV, "format.txt", "1\r\n", "numbers.csv",
					"country,number\nDE,19222\n", "cells.csv",
					"mcc,net,lon,lat\n1,1,10.5,50.5\n", "lines.csv",
					"id,psap\nx,tel:112\n", "civic.csv", "a3,psap\nK\xf6ln,b\n",
					"areas.geojson",
					COLLECTION(AREA("a",
							POLYGON(RING(10, 50, 11, 51) "," RING(10.1, 50.1,
									10.2, 50.2))) "," AREA_FOR("sos.fire",
							"sip:fire@psap.test", BOX(1, 1, 2, 2)))),
			"civic.csv:2: the file is read as Windows-1252");
}

TEST(the_summary_counts_what_was_loaded)
{
	em_dataset_summary_t summary;
	size_t needed = 0;

	write_every_file();
	folder_load(&(em_load_options_t){.bytes_needed = &needed});
	summary = em_dataset_summary(loaded.dataset);
	assert_memory_equal(&summary,
			(&(em_dataset_summary_t){.numbers = 1,
					.psaps = 6,
					.targets = 6,
					.areas = 2,
					.vertices = 12,
					.cells = 1,
					.lines = 1,
					.civic_rules = 1,
					.pstn_targets = 1,
					.warnings = 1,
					.bytes = needed}),
			sizeof(summary));
	assert_int_equal(em_dataset_shm_megabytes(48 << 20), 192);
}

static void load_short_of_memory(const em_allocator_t *allocator, void *unused)
{
	const char *problems = folder_load(
			&(em_load_options_t){.allocator = allocator, .scratch = allocator});

	(void)unused;
	if(allocation_was_refused()) {
		assert_null(loaded.dataset);
		assert_contains(problems, "memory");
		assert_null(strstr(strstr(problems, "error: ") + 1, "error: "));
		return;
	}
	assert_string_equal(AT("50.5 10.5"), "geodetic a");
	em_dataset_free(loaded.dataset);
	loaded.dataset = NULL;
}

TEST(each_allocation_may_fail)
{
	write_every_file();
	fail_each_allocation(load_short_of_memory, NULL);
}

static void *refuse(void *context, void *block, size_t size)
{
	(void)context, (void)block, (void)size;
	return NULL;
}

TEST(the_need_is_known_when_the_memory_is_refused)
{
	size_t needed = 0, bytes;

	write_every_file();
	bytes = loaded.dataset->summary.bytes;
	assert_contains(folder_load(&(em_load_options_t){
							.allocator = &(em_allocator_t){refuse, NULL},
							.bytes_needed = &needed}),
			"no memory for");
	assert_int_equal(needed, bytes);
}

TEST(every_problem_is_reported_in_one_run)
{
	assert_string_equal(
			LOAD(PSAPS_CSV, "lines.csv", "id,psap\nx,nope\ny,a\nz,\n",
					"x.geojson",
					COLLECTION(AREA("gone", BOX(1, 1, 2, 2)) "," AREA(
							"a", BOX(10, 50, 11, 51)))),
			"error: x.geojson: feature 1: unknown PSAP \"gone\"\n"
			"error: lines.csv:2: unknown PSAP \"nope\"\n"
			"error: lines.csv:4: the row needs a psap, or lon and lat\n");
	folder_load(&(em_load_options_t){.keep_despite_errors = true});
	assert_int_equal(em_dataset_summary(loaded.dataset).lines, 1);
	assert_string_equal(AT("50.5 10.5"), "geodetic a");
	assert_string_equal(AT("1.5 1.5"), "default");
}

TEST(an_unreadable_psaps_file_is_one_problem)
{
	assert_refused(LOAD("psaps.csv", "\n", "lines.csv", "id,psap\nx,a\n"),
			"psaps.csv: it is empty");
	assert_refused(LOAD("psaps.csv", "id,uri\na,tel:1\n", "x.geojson",
						   AREA("a", BOX(1, 1, 2, 2))),
			"psaps.csv:1: the header has no column \"psap\"");
	folder_load(&(em_load_options_t){.keep_despite_errors = true});
	assert_string_equal(AT("1.5 1.5"), "default");
	assert_refused(LOAD("lines.csv", "id,psap\nx,a\n"),
			"lines.csv:2: unknown PSAP \"a\": add a psaps.csv");
}

TEST(the_format_is_checked_first)
{
	assert_refused(LOAD("format.txt", "2", "psaps.csv", "?"),
			"format.txt: the folder has format 2, and this version reads up to "
			"1");
	assert_refused(LOAD("format.txt", "v1"),
			"format.txt: \"v1\" is not the number of a format");
}

TEST(stray_files_are_named_only_if_they_look_like_data)
{
	assert_clean(LOAD(PSAPS_CSV, "README.md", "", "._x.geojson", "",
			"~$cells.csv", "", "cells.csv~", ""));
	assert_warned(LOAD(PSAPS_CSV, "cell.csv", ""),
			"cell.csv: not read: the data files are");
	assert_warned(LOAD(PSAPS_CSV, "areas.json", ""), "areas.json: not read");
	assert_refused(LOAD(PSAPS_CSV, "PSAPS.csv", "psap,uri\na,tel:1\n"),
			"psaps.csv: the folder also has PSAPS.csv; keep one");
	assert_contains(LOAD("README.md", ""), "the folder holds no data file");
	assert_string_equal(AT("50 10"), "default");
}

TEST(what_is_no_text_file_is_refused)
{
	assert_refused(LOAD("cells.csv", ""), "cells.csv: it is empty");
	assert_refused(LOAD("cells.csv", "PK\3\4"),
			"cells.csv: it is a workbook or an archive");
	folder_write("cells.csv", EM_LITERAL("mcc,net\n\0\0\0"));
	assert_refused(folder_load(NULL), "cells.csv:2: a NUL byte");
	folder_write("cells.csv", EM_LITERAL("\xff\xfem\0\n\0c"));
	assert_refused(
			folder_load(NULL), "cells.csv:2: it cannot be read as UTF-16LE");
	assert_int_equal(truncate(folder_path("cells.csv"), (1L << 30) + 1), 0);
	assert_refused(folder_load(NULL), "cells.csv: it is larger than 1024 MB");
	folder_reset();
	assert_int_equal(mkfifo(folder_path("cells.csv"), 0600), 0);
	assert_refused(folder_load(NULL), "cells.csv: it is not a regular file");
	folder_reset();
	assert_int_equal(symlink("gone", folder_path("cells.csv")), 0);
	assert_refused(
			folder_load(NULL), "cells.csv: cannot open it: No such file");
}

TEST(a_missing_folder_is_an_error)
{
	const char *path = folder_reset();

	assert_int_equal(rmdir(path), 0);
	assert_contains(
			folder_load(NULL), ": cannot open the folder: No such file");
	assert_null(loaded.dataset);
	assert_int_equal(mkdir(path, 0700), 0);
}

static void note_progress(void *context, const char *file, double done)
{
	em_buffer_printf(context, "%s %.1f\n", file, done);
}

TEST(a_long_load_tells_its_progress)
{
	em_buffer_t text = {.allocator = &em_heap},
				progress = {.allocator = &em_heap};

	em_buffer_printf(&text, "id,psap\n");
	add_repeated(&text, "x,a\n", 20000);
	LOAD(PSAPS_CSV, "x.geojson",
			COLLECTION(
					AREA("a", BOX(1, 1, 2, 2)) "," AREA("a", BOX(1, 1, 2, 2))));
	folder_write("lines.csv", em_buffer_text(&text));
	assert_clean(folder_load(&(em_load_options_t){
			.progress = note_progress, .context = &progress}));
	assert_string_equal(
			progress.s, "x.geojson 0.6\nx.geojson 1.0\nlines.csv 0.8\n");
	em_buffer_free(&text);
	em_buffer_free(&progress);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(the_summary_counts_what_was_loaded),
			cmocka_unit_test(each_allocation_may_fail),
			cmocka_unit_test(the_need_is_known_when_the_memory_is_refused),
			cmocka_unit_test(every_problem_is_reported_in_one_run),
			cmocka_unit_test(an_unreadable_psaps_file_is_one_problem),
			cmocka_unit_test(the_format_is_checked_first),
			cmocka_unit_test(stray_files_are_named_only_if_they_look_like_data),
			cmocka_unit_test(what_is_no_text_file_is_refused),
			cmocka_unit_test(a_missing_folder_is_an_error),
			cmocka_unit_test(a_long_load_tells_its_progress),
	};

	return cmocka_run_group_tests(tests, NULL, folder_remove);
}
