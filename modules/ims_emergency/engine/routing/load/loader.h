/* A data set while it is being read: its growing tables, and its problems. */
#ifndef EM_LOADER_H
#define EM_LOADER_H

#include "engine/routing/load/vector.h"
#include "engine/routing/model.h"

/* In the order of the data set's block: the widest alignment first. */
typedef enum em_table {
	EM_TABLE_NUMBERS,
	EM_TABLE_AREAS,
	EM_TABLE_POLYGONS,
	EM_TABLE_VERTICES,
	EM_TABLE_CELLS,
	EM_TABLE_LINES,
	EM_TABLE_CIVIC_RULES,
	EM_TABLE_PSAPS,
	EM_TABLE_TARGETS,
	EM_TABLE_RINGS,
	EM_TABLE_BANDS,
	EM_TABLE_BAND_EDGES,
	EM_TABLE_NODES,
	EM_TABLE_SERVICES,
	EM_TABLE_TEXT,
	EM_TABLE_COUNT
} em_table_t;

/* A distinct string, and what it names. */
typedef struct em_symbol {
	em_text_t text;
	uint32_t psap_plus_one;
	bool is_service;
} em_symbol_t;

typedef struct em_loader {
	const em_load_options_t *options;
	em_vector_t tables[EM_TABLE_COUNT];
	em_vector_t number_services; /* of em_text_t; 0 removes the number */
	em_vector_t symbols;		 /* a hash table */
	size_t symbol_count;
	em_dataset_t header; /* the fields that are no table */

	/* Where it is reading. A problem names the line, or else the feature. */
	const char *file;
	size_t line, feature;
	const char *feature_name;
	bool is_encoding_guessed; /* of this file, and nobody was told yet */

	bool has_psaps_file;
	bool are_psaps_unreadable;
	bool out_of_memory;
	size_t errors;
} em_loader_t;

#define EM_ITEMS(loader, table, type) ((type *)(loader)->tables[table].items)

/* The most of a bad value that a message quotes, for "%.*s". */
#define EM_QUOTE(slice) \
	(int)((slice).len < 80 ? (slice).len : 80), ((slice).s ? (slice).s : "")

void em_loader_init(em_loader_t *loader, const em_load_options_t *options);
void em_loader_free(em_loader_t *loader);

/* Both return false. */
bool em_load_error(em_loader_t *loader, const char *format, ...)
		__attribute__((format(printf, 2, 3)));
bool em_load_warning(em_loader_t *loader, const char *format, ...)
		__attribute__((format(printf, 2, 3)));

void em_load_progress(em_loader_t *loader, size_t done, size_t total);

/* As em_vector_grow(); a failure is also noted in out_of_memory. */
void *em_load_grow(em_loader_t *loader, em_vector_t *vector, size_t count);

static inline void *em_load_add(em_loader_t *loader, em_table_t table)
{
	return em_load_grow(loader, &loader->tables[table], 1);
}

uint64_t em_load_hash(em_slice_t text);

/* The symbol lasts until the next call. NULL if memory has run out. */
em_symbol_t *em_load_symbol(em_loader_t *loader, em_slice_t text);

/* Stores a string once. 0 if it is empty or memory has run out. */
em_text_t em_load_text(em_loader_t *loader, em_slice_t text);

/* Stores a name for display: one line, and not too long. */
em_text_t em_load_name(em_loader_t *loader, em_slice_t name);

/* It lasts until the next string is stored. */
static inline const char *em_loaded_text(
		const em_loader_t *loader, em_text_t text)
{
	return text ? EM_ITEMS(loader, EM_TABLE_TEXT, char) + text : "";
}

/* Whether two words differ only by case, or by a slip or two. */
bool em_is_near_miss(em_slice_t a, em_slice_t b);

/* Moves the tables into one block of the data set's allocator. */
em_dataset_t *em_loader_pack(em_loader_t *loader);

#endif
