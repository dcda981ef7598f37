#include "cli/terminal.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#define QUIET_SECONDS 0.3
#define REDRAW_SECONDS 0.1

static bool is_progress_shown;

static void run_out_of_memory(void)
{
	em_complain("out of memory");
	exit(EM_BAD_DATA);
}

static void *resize_or_exit(void *context, void *block, size_t size)
{
	void *resized = em_heap.resize(context, block, size);

	if(size && !resized)
		run_out_of_memory();
	return resized;
}

const em_allocator_t em_cli_heap = {resize_or_exit, NULL};

void em_list_add(em_vector_t *list, const void *item)
{
	void *added = em_vector_grow(list, 1);

	if(!added)
		run_out_of_memory();
	memcpy(added, item, list->item_size);
}

bool em_complain(const char *format, ...)
{
	char text[1024];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	em_progress_clear();
	fprintf(stderr, "ims-emergency: %s\n",
			em_slice_printable(text, sizeof(text), em_slice(text)));
	return false;
}

static double seconds_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

void em_progress(const char *step, double done)
{
	static double next_drawing;
	double now = seconds_now();
	char text[60];

	if(next_drawing == 0)
		next_drawing = now + QUIET_SECONDS;
	if(now < next_drawing)
		return;
	next_drawing = now + REDRAW_SECONDS;
	if(!isatty(STDERR_FILENO))
		return;
	fprintf(stderr, "\r%s %.0f%%\033[K",
			em_slice_printable(text, sizeof(text), em_slice(step)), done * 100);
	is_progress_shown = true;
}

void em_progress_clear(void)
{
	if(is_progress_shown)
		fputs("\r\033[K", stderr);
	is_progress_shown = false;
}
