#include "engine/routing/load/csv.h"

#include <csv.h>

#include "engine/routing/load/text_file.h"

#define MOST_COLUMNS 256
#define LONGEST_ROW 65536
#define MOST_TITLE_LINES 30
#define ABSENT MOST_COLUMNS

typedef struct reader {
	em_loader_t *loader;
	const em_csv_table_t *table;
	struct csv_parser parser;
	em_slice_t rest;
	size_t next_line;

	/* The latest row. */
	bool has_row, is_too_long, is_unterminated;
	size_t line, count, used;
	em_slice_t fields[MOST_COLUMNS];
	char *text;

	/* The header. */
	size_t width;
	size_t places[EM_CSV_MAX_KNOWN_COLUMNS];
} reader_t;

/* A spreadsheet keeps leading zeros as ="000" or '000. */
static em_slice_t without_text_marks(em_slice_t field)
{
	if(field.len >= 3 && em_slice_starts(field, "=\"")
			&& field.s[field.len - 1] == '"')
		return (em_slice_t){field.s + 2, field.len - 3};
	if(field.len >= 2 && field.s[0] == '\'' && em_is_digit(field.s[1]))
		return em_slice_skip(field, 1);
	return field;
}

static void on_field(void *bytes, size_t len, void *context)
{
	reader_t *reader = context;
	em_slice_t field =
			without_text_marks(em_trim_unicode((em_slice_t){bytes, len}));
	char *copy = reader->text + reader->used;

	/* A sheet may be saved with thousands of empty columns. */
	if(reader->count == MOST_COLUMNS
			|| !em_slice_copy(copy, LONGEST_ROW + 1 - reader->used, field)) {
		reader->is_too_long |= field.len > 0;
		return;
	}
	reader->fields[reader->count++] = (em_slice_t){copy, field.len};
	reader->used += field.len;
}

static void on_row(int terminator, void *context)
{
	reader_t *reader = context;

	reader->has_row = true;
	reader->is_unterminated = terminator == -1;
}

static em_slice_t take_line(reader_t *reader)
{
	em_slice_t line = reader->rest;
	size_t len = 0;

	while(len < line.len && line.s[len] != '\n' && line.s[len] != '\r')
		len++;
	len += em_slice_starts(em_slice_skip(line, len), "\r\n") ? 2 : 1;
	reader->rest = em_slice_skip(line, len);
	reader->next_line++;
	line.len -= reader->rest.len;
	return line;
}

static bool is_blank(const reader_t *reader)
{
	return !reader->used && !reader->is_too_long;
}

/* Feeds libcsv line by line, to know where each row starts. False at the end,
 * or with *fault set. */
static bool parse_row(reader_t *reader, const char **fault)
{
	size_t fed = 0;

	reader->has_row = reader->is_too_long = false;
	reader->count = reader->used = 0;
	while(!reader->has_row && reader->rest.len) {
		em_slice_t line = take_line(reader);

		if(!fed && (line.s[0] == '#' || !em_slice_trim(line).len))
			continue;
		if(!fed)
			reader->line = reader->next_line;
		fed += line.len;
		if(fed > LONGEST_ROW) {
			*fault =
					"the row is longer than 64 KB; is a closing quote missing?";
			return false;
		}
		if(csv_parse(
				   &reader->parser, line.s, line.len, on_field, on_row, reader)
				!= line.len) {
			reader->loader->out_of_memory = true;
			return false;
		}
	}
	if(!reader->has_row && fed) {
		/* Strictness at the end only: it is what finds an open quote. */
		csv_set_opts(&reader->parser, CSV_STRICT | CSV_STRICT_FINI);
		if(csv_fini(&reader->parser, on_field, on_row, reader) != 0)
			*fault = "a quote is never closed; is the file truncated?";
	}
	return reader->has_row;
}

static bool next_row(reader_t *reader, const char **fault)
{
	*fault = NULL;
	while(parse_row(reader, fault))
		if(!is_blank(reader))
			return true;
	return false;
}

static int is_padding(unsigned char c)
{
	return c == ' ';
}

static void restart(reader_t *reader, em_slice_t text, char delimiter)
{
	csv_free(&reader->parser);
	csv_init(&reader->parser, 0);
	csv_set_delim(&reader->parser, (unsigned char)delimiter);
	csv_set_space_func(&reader->parser, is_padding);
	reader->rest = text;
	reader->next_line = 0;
}

static em_slice_t own_name(const em_column_t *column)
{
	em_slice_t names = em_slice(column->names);

	return em_slice_cut(&names, ' ');
}

/* The first spelling that the row has wins. */
static size_t place_of(const reader_t *reader, const em_column_t *column)
{
	for(em_slice_t names = em_slice(column->names); names.len;) {
		em_slice_t name = em_slice_cut(&names, ' ');

		for(size_t i = 0; i < reader->count; i++)
			if(em_slice_equal_nocase(reader->fields[i], name))
				return i;
	}
	return ABSENT;
}

/* Returns how many columns the row names, and the first required one that it
 * lacks. */
static size_t map_header(reader_t *reader, const em_column_t **missing)
{
	size_t found = 0;

	*missing = NULL;
	reader->width = reader->count;
	for(size_t i = 0; i < reader->table->column_count; i++) {
		const em_column_t *column = &reader->table->columns[i];

		reader->places[i] = place_of(reader, column);
		if(reader->places[i] != ABSENT)
			found++;
		else if(column->is_required && !*missing)
			*missing = column;
	}
	return found;
}

/* Returns the delimiter and leaves the reader behind the header; or 0. */
static char find_header(reader_t *reader, em_slice_t text)
{
	const em_column_t *missing, *lacked = reader->table->columns;
	size_t most_found = 0, best_line = 1;
	const char *fault;

	for(const char *delimiter = ",;\t|"; *delimiter; delimiter++) {
		restart(reader, text, *delimiter);
		while(reader->next_line < MOST_TITLE_LINES
				&& next_row(reader, &fault)) {
			size_t found = map_header(reader, &missing);

			if(!missing)
				return *delimiter;
			if(found > most_found) {
				most_found = found;
				best_line = reader->line;
				lacked = missing;
			}
		}
	}
	reader->loader->line = best_line;
	if(!reader->loader->out_of_memory)
		em_load_error(reader->loader, "%s column \"%.*s\"",
				most_found ? "the header has no"
						   : "there is no header row with the",
				EM_FMT(own_name(lacked)));
	return 0;
}

static bool is_mapped(const reader_t *reader, size_t place)
{
	for(size_t i = 0; i < reader->table->column_count; i++)
		if(reader->places[i] == place)
			return true;
	return false;
}

/* An unknown column is ignored, which must not hide a slip. */
static void check_header(reader_t *reader)
{
	reader->loader->line = reader->line;
	for(size_t at = 0; at < reader->count; at++) {
		em_slice_t field = reader->fields[at];

		for(size_t i = 0;
				i < reader->table->column_count && !is_mapped(reader, at);
				i++) {
			em_slice_t name = own_name(&reader->table->columns[i]);

			if(reader->places[i] == ABSENT && em_is_near_miss(field, name))
				em_load_warning(reader->loader,
						"column \"%.*s\" is ignored; did you mean \"%.*s\"?",
						EM_QUOTE(field), EM_FMT(name));
			else if(em_slice_equal_nocase(field, name))
				em_load_error(reader->loader, "column \"%.*s\" appears twice",
						EM_FMT(name));
		}
	}
}

/* Files that were joined end to end repeat it. */
static bool repeats_header(const reader_t *reader)
{
	for(size_t i = 0; i < reader->table->column_count; i++)
		if(reader->table->columns[i].is_required
				&& place_of(reader, &reader->table->columns[i])
						   != reader->places[i])
			return false;
	return true;
}

static bool check_shape(const reader_t *reader, bool all_were_whole)
{
	size_t filled = reader->count;

	while(filled && !reader->fields[filled - 1].len)
		filled--;
	if(filled > reader->width || reader->is_too_long)
		return em_load_error(reader->loader,
				"more fields than the header's %zu; put quotes around a value"
				" that holds the delimiter",
				reader->width);
	if(reader->count < reader->width && reader->is_unterminated
			&& all_were_whole)
		return em_load_error(reader->loader,
				"the last row stops after %zu of %zu fields; is the file "
				"truncated?",
				reader->count, reader->width);
	return true;
}

static void read_rows(reader_t *reader, size_t total)
{
	const em_csv_table_t *table = reader->table;
	em_slice_t fields[EM_CSV_MAX_KNOWN_COLUMNS];
	em_loader_t *loader = reader->loader;
	bool all_were_whole = true;
	const char *fault = NULL;

	while(!loader->out_of_memory && next_row(reader, &fault)) {
		loader->line = reader->line;
		if(reader->line % 16384 == 0)
			em_load_progress(loader, total - reader->rest.len, total);
		if(repeats_header(reader) || !check_shape(reader, all_were_whole))
			continue;
		all_were_whole &= reader->count >= reader->width;
		for(size_t i = 0; i < table->column_count; i++)
			fields[i] = reader->places[i] < reader->count
								? reader->fields[reader->places[i]]
								: em_slice(NULL);
		table->read_row(loader, fields, table->context);
	}
	loader->line = reader->line;
	if(fault)
		em_load_error(loader, "%s", fault);
}

void em_csv_read(
		em_loader_t *loader, em_slice_t text, const em_csv_table_t *table)
{
	em_vector_t row_text = EM_VECTOR(char, loader->options->scratch);
	reader_t reader = {.loader = loader, .table = table};
	const char *implied = table->implied_header;
	char delimiter;

	reader.text = em_load_grow(loader, &row_text, LONGEST_ROW + 1);
	if(!reader.text)
		return;
	csv_init(&reader.parser, 0);
	delimiter = find_header(&reader, implied ? em_slice(implied) : text);
	if(delimiter) {
		check_header(&reader);
		if(implied)
			restart(&reader, text, delimiter);
		read_rows(&reader, text.len);
	}
	csv_free(&reader.parser);
	em_vector_free(&row_text);
}
