/* A table as a spreadsheet saves it: any of four delimiters, a title above the
 * header, columns in any order and case, empty rows and comments. */
#ifndef EM_CSV_H
#define EM_CSV_H

#include "engine/routing/load/loader.h"

#define EM_CSV_MAX_KNOWN_COLUMNS 10

typedef struct em_column {
	const char *names; /* its own, then other spellings, separated by spaces */
	bool is_required;
	const char *other_words; /* that suggest it but are not taken for it */
} em_column_t;

/* The fields come in the order of the columns, trimmed; an absent one is empty.
 * The loader's line is the row's. */
typedef void (*em_row_reader_t)(
		em_loader_t *loader, const em_slice_t *fields, void *context);

typedef struct em_csv_table {
	const em_column_t *columns;
	size_t column_count;
	const char *implied_header; /* for a file that has none; or NULL */
	em_row_reader_t read_row;
	void *context;
} em_csv_table_t;

void em_csv_read(
		em_loader_t *loader, em_slice_t text, const em_csv_table_t *table);

#endif
