/* Cuts CSV text into rows of trimmed fields, through libcsv. */
#ifndef EM_CSV_ROWS_H
#define EM_CSV_ROWS_H

#include <csv.h>

#include "engine/routing/load/loader.h"

#define EM_CSV_MAX_COLUMNS 256

typedef struct em_csv_rows {
	em_loader_t *loader;
	struct csv_parser parser;
	em_slice_t rest;
	size_t next_line;
	const char *fault; /* why the rows ended before the text did, or NULL */

	/* The latest row. */
	bool has_row, is_too_long, is_unterminated;
	size_t line, count, used;
	em_slice_t fields[EM_CSV_MAX_COLUMNS];
	em_vector_t text;
} em_csv_rows_t;

/* False if memory has run out; then there is nothing to close. */
bool em_csv_rows_open(em_csv_rows_t *rows, em_loader_t *loader);
void em_csv_rows_close(em_csv_rows_t *rows);

void em_csv_rows_start(em_csv_rows_t *rows, em_slice_t text, char delimiter);

/* Passes over empty rows and comments. */
bool em_csv_rows_next(em_csv_rows_t *rows);

/* Whether its first field is what a failed formula leaves, such as #N/A. */
bool em_csv_is_formula_error(em_slice_t text);

#endif
