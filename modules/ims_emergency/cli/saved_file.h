/* Reads the files that people save from traces and editors. Both functions
 * complain if they fail, and take "-" for standard input. */
#ifndef EM_CLI_SAVED_FILE_H
#define EM_CLI_SAVED_FILE_H

#include "cli/terminal.h"
#include "engine/header.h"

/* Its slices point into bytes. */
typedef struct em_saved_request {
	em_slice_t uri;
	em_message_t message;
} em_saved_request_t;

bool em_saved_file_read(em_buffer_t *bytes, const char *path);

/* Finds the first INVITE, or else the first request. */
bool em_saved_request_read(
		em_saved_request_t *request, em_buffer_t *bytes, const char *path);

#endif
