#include "support/folders.h"

#include <dirent.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

loaded_t loaded = {
		.problems.allocator = &em_heap, .explanation.allocator = &em_heap};

const char four_psaps[] = "psap,uri\na,sip:a@psap.test\nb,sip:b@psap.test\n"
						  "c,sip:c@psap.test\nnorth,sip:north@psap.test\n";

static char folder[PATH_MAX / 2];

const char *folder_path(const char *name)
{
	static char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", folder, name);
	return path;
}

const char *folder_reset(void)
{
	const char *parent = getenv("TMPDIR");
	const struct dirent *entry;
	DIR *entries;

	if(!folder[0]) {
		snprintf(folder, sizeof(folder), "%s/data-XXXXXX",
				parent ? parent : "/tmp");
		assert_non_null(mkdtemp(folder));
	}
	entries = opendir(folder);
	while(entries && (entry = readdir(entries)))
		if(strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
			assert_int_equal(remove(folder_path(entry->d_name)), 0);
	assert_true(entries && closedir(entries) == 0);
	return folder;
}

static void unload(void)
{
	em_dataset_free(loaded.dataset);
	loaded.dataset = NULL;
	em_buffer_free(&loaded.problems);
	em_buffer_free(&loaded.explanation);
}

int folder_remove(void **state)
{
	(void)state;
	unload();
	return rmdir(folder_reset());
}

void folder_write(const char *name, em_slice_t content)
{
	FILE *file = fopen(folder_path(name), "wb");

	assert_non_null(file);
	assert_int_equal(fwrite(content.s, 1, content.len, file), content.len);
	assert_int_equal(fclose(file), 0);
}

static void note(void *context, em_severity_t severity, const char *line)
{
	(void)context;
	em_buffer_printf(&loaded.problems, "%s: %s\n",
			severity == EM_ERROR ? "error" : "warning", line);
}

const char *folder_load(const em_load_options_t *options)
{
	em_load_options_t own = options ? *options : (em_load_options_t){0};

	own.allocator = own.allocator ? own.allocator : &em_heap;
	own.scratch = own.scratch ? own.scratch : &em_heap;
	own.report = note;
	unload();
	loaded.policy = em_default_policy;
	loaded.now = 1900000000; /* 2030-03-17T17:46:40Z */
	loaded.dataset = em_dataset_load(folder, &own);
	return loaded.problems.s ? loaded.problems.s : "";
}

const char *load_files(const char *name, ...)
{
	va_list rest;

	folder_reset();
	va_start(rest, name);
	for(; name; name = va_arg(rest, const char *))
		folder_write(name, em_slice(va_arg(rest, const char *)));
	va_end(rest);
	return folder_load(NULL);
}

static void assert_only(
		const char *problems, const char *severity, const char *start)
{
	char expected[512];

	snprintf(expected, sizeof(expected), "%s: %s", severity, start);
	if(strncmp(problems, expected, strlen(expected)) != 0
			|| strchr(problems, '\n')[1])
		fail_msg("expected only\n%s\nbut got\n%s", expected, problems);
}

void assert_refused(const char *problems, const char *error)
{
	assert_only(problems, "error", error);
	assert_null(loaded.dataset);
}

void assert_warned(const char *problems, const char *warning)
{
	assert_only(problems, "warning", warning);
	assert_int_equal(em_dataset_summary(loaded.dataset).warnings, 1);
}

const char *decide(
		const char *service, const char *headers, const char *location)
{
	static char answer[EM_URI_SIZE + 16];
	static em_location_t read;
	em_buffer_t text = {.allocator = &em_heap};
	const em_decision_t *decision = &loaded.decision;
	em_service_t wanted;
	em_message_t message;

	assert_true(em_service_from_name(&wanted, em_slice(service)));
	em_buffer_printf(&text, "INVITE urn:service:sos SIP/2.0\r\n%s", headers);
	if(location)
		em_buffer_printf(&text,
				"Content-Type: application/pidf+xml\r\n\r\n" PIDF("%s"),
				location);
	message = em_message_split(em_buffer_text(&text));
	em_location_read(&read, &message);
	em_buffer_free(&loaded.explanation);
	em_decide(&loaded.decision, loaded.dataset,
			&(em_query_t){&wanted, &read, &loaded.policy, loaded.now},
			&loaded.explanation);
	em_buffer_free(&text);
	if(!decision->targets.count)
		return em_source_name(decision->source);
	snprintf(answer, sizeof(answer), "%s %s", em_source_name(decision->source),
			decision->targets.items[0].psap);
	return answer;
}
