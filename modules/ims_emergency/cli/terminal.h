/* What every command says and how it ends. */
#ifndef EM_CLI_TERMINAL_H
#define EM_CLI_TERMINAL_H

#include "engine/buffer.h"
#include "engine/routing/load/vector.h"

typedef enum em_status {
	EM_FINE,
	EM_BAD_DATA,
	EM_BAD_USAGE
} em_status_t;

/* The heap. It ends the command when memory runs out, so it never fails. */
extern const em_allocator_t em_cli_heap;

#define EM_LIST(type) EM_VECTOR(type, &em_cli_heap)
#define EM_TEXT ((em_buffer_t){.allocator = &em_cli_heap})

/* Adds a copy of one item. */
void em_list_add(em_vector_t *list, const void *item);

/* Writes one line to standard error, and returns false. */
bool em_complain(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Shows how far a step has come, from 0 to 1: only at a terminal, and only once
 * the command has taken a while. */
void em_progress(const char *step, double done);
void em_progress_clear(void);

/* The two arguments of a "%zu thing%s". */
#define EM_PLURAL(count) (count), ((count) == 1 ? "" : "s")

#endif
