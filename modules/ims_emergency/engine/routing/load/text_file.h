/* Reads a file as UTF-8, however it was saved. */
#ifndef EM_TEXT_FILE_H
#define EM_TEXT_FILE_H

#include "engine/routing/load/loader.h"

/* Fills an empty vector of bytes, and points *text at the content: valid UTF-8
 * with no byte-order mark and no NUL. Reports why if it cannot. */
bool em_text_file_read(em_slice_t *text, em_vector_t *bytes,
		em_loader_t *loader, int folder, const char *name);

/* The line, from 1, that an offset lies in. */
size_t em_line_at(em_slice_t text, size_t offset);

/* Also takes off the no-break and zero-width spaces that pasting brings. */
em_slice_t em_trim_unicode(em_slice_t text);

#endif
