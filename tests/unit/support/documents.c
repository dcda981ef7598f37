#include "support/documents.h"

#include <malloc.h>
#include <stdlib.h>

#include <libxml/parser.h>

typedef struct task {
	void (*work)(void *context);
	void *context;
} task_t;

typedef struct usage {
	size_t now, peak;
} usage_t;

static const em_allocator_t *xml_allocator;

void add_repeated(em_buffer_t *buffer, const char *text, size_t count)
{
	while(count--)
		em_buffer_add(buffer, em_slice(text));
}

em_slice_t corpus_document(const char *path)
{
	static char bytes[16384];
	size_t len;
	FILE *file;

	snprintf(bytes, sizeof(bytes), "%s/%s", getenv("CORPUS"), path);
	file = fopen(bytes, "rb");
	assert_non_null(file);
	len = fread(bytes, 1, sizeof(bytes), file);
	fclose(file);
	assert_in_range(len, 1, sizeof(bytes) - 1);
	return (em_slice_t){bytes, len};
}

static void xml_free(void *block)
{
	em_free(xml_allocator, block);
}

static void *xml_malloc(size_t size)
{
	return em_alloc(xml_allocator, size);
}

static void *xml_realloc(void *block, size_t size)
{
	return em_resize(xml_allocator, block, size);
}

static char *xml_strdup(const char *text)
{
	size_t size = strlen(text) + 1;
	char *copy = xml_malloc(size);

	return copy ? memcpy(copy, text, size) : NULL;
}

static void keep_quiet(void *context, const char *format, ...)
{
	(void)context, (void)format;
}

static void run_task(const em_allocator_t *allocator, void *context)
{
	const task_t *task = context;

	xmlInitParser();
	xmlResetLastError();
	xml_allocator = allocator;
	xmlSetGenericErrorFunc(NULL, keep_quiet);
	xmlMemSetup(xml_free, xml_malloc, xml_realloc, xml_strdup);
	task->work(task->context);
	xmlResetLastError();
	xmlMemSetup(free, malloc, realloc, strdup);
	xmlSetGenericErrorFunc(NULL, NULL);
}

void fail_each_xml_allocation(void (*work)(void *context), void *context)
{
	fail_each_allocation(run_task, &(task_t){work, context});
}

static void *measuring_resize(void *context, void *block, size_t size)
{
	usage_t *usage = context;

	usage->now -= malloc_usable_size(block);
	block = em_heap.resize(NULL, block, size);
	usage->now += malloc_usable_size(block);
	if(usage->now > usage->peak)
		usage->peak = usage->now;
	return block;
}

size_t xml_peak_bytes(void (*work)(void *context), void *context)
{
	usage_t usage = {0, 0};

	run_task(&(em_allocator_t){measuring_resize, &usage},
			&(task_t){work, context});
	assert_int_equal(usage.now, 0);
	return usage.peak;
}
