#include "engine/routing/load/csv.h"

#include "engine/routing/load/csv_rows.h"

#define MOST_TITLE_LINES 30
#define ABSENT EM_CSV_MAX_COLUMNS

typedef struct header {
	char delimiter;
	size_t line, width, found;
	size_t places[EM_CSV_MAX_KNOWN_COLUMNS];
	const em_column_t *missing; /* the first required column that it lacks */
} header_t;

typedef struct reader {
	em_loader_t *loader;
	const em_csv_table_t *table;
	em_csv_rows_t rows;
	header_t header;
} reader_t;

static em_slice_t own_name(const em_column_t *column)
{
	em_slice_t names = em_slice(column->names);

	return em_slice_cut(&names, ' ');
}

static bool is_spelling_of(const em_column_t *column, em_slice_t field)
{
	for(em_slice_t names = em_slice(column->names); names.len;)
		if(em_slice_equal_nocase(field, em_slice_cut(&names, ' ')))
			return true;
	return false;
}

/* Its own name wins over the other spellings. */
static size_t place_of(const em_csv_rows_t *rows, const em_column_t *column)
{
	size_t place = ABSENT;

	for(size_t i = 0; i < rows->count; i++) {
		if(em_slice_equal_nocase(rows->fields[i], own_name(column)))
			return i;
		if(place == ABSENT && is_spelling_of(column, rows->fields[i]))
			place = i;
	}
	return place;
}

static header_t row_as_header(const reader_t *reader, char delimiter)
{
	const em_csv_rows_t *rows = &reader->rows;
	header_t header = {
			.delimiter = delimiter, .line = rows->line, .width = rows->count};

	for(size_t i = 0; i < reader->table->column_count; i++) {
		const em_column_t *column = &reader->table->columns[i];

		header.places[i] = place_of(rows, column);
		if(header.places[i] != ABSENT)
			header.found++;
		else if(column->is_required && !header.missing)
			header.missing = column;
	}
	return header;
}

static const em_column_t *first_required(const em_csv_table_t *table)
{
	const em_column_t *column = table->columns;

	while(!column->is_required)
		column++;
	return column;
}

/* The header is the first row that names the most columns. */
static bool find_header(reader_t *reader, em_slice_t text)
{
	header_t *best = &reader->header;
	size_t first_whole = SIZE_MAX;

	*best = (header_t){.line = 1, .missing = first_required(reader->table)};
	for(const char *delimiter = ",;\t|"; *delimiter; delimiter++) {
		em_csv_rows_start(&reader->rows, text, *delimiter);
		for(size_t i = 0;
				i <= MOST_TITLE_LINES && em_csv_rows_next(&reader->rows); i++) {
			header_t header = row_as_header(reader, *delimiter);

			if(header.found > best->found)
				*best = header;
			if(!header.missing && header.found > 1 && header.line < first_whole)
				first_whole = header.line;
		}
	}
	reader->loader->line = best->line;
	/* The rows between the two would pass for a title. */
	if(first_whole < best->line)
		return em_load_error(reader->loader,
				"a second header, unlike that in line %zu; a file holds one"
				" table",
				first_whole);
	if(!best->missing || reader->loader->out_of_memory)
		return !reader->loader->out_of_memory;
	return em_load_error(reader->loader, "%s column \"%.*s\"",
			best->found ? "the header has no"
						: "there is no header row with the",
			EM_FMT(own_name(best->missing)));
}

static em_slice_t field_of(const reader_t *reader, size_t column)
{
	size_t place = reader->header.places[column];

	return place < reader->rows.count ? reader->rows.fields[place]
									  : em_slice(NULL);
}

static bool looks_like_data(const reader_t *reader)
{
	size_t filled = 0;

	for(size_t i = 0; i < reader->table->column_count; i++) {
		if(reader->table->columns[i].is_required && !field_of(reader, i).len)
			return false;
		filled += field_of(reader, i).len > 0;
	}
	/* Two fields of many are more likely a caption and a date. */
	return reader->rows.count == reader->header.width
		   && filled > (reader->header.found > 4 ? 2U : 1U);
}

/* Sorting a sheet along with its header puts rows above it. */
static void skip_title(reader_t *reader, em_slice_t text)
{
	em_csv_rows_start(&reader->rows, text, reader->header.delimiter);
	while(em_csv_rows_next(&reader->rows)
			&& reader->rows.line < reader->header.line) {
		reader->loader->line = reader->rows.line;
		if(looks_like_data(reader))
			em_load_warning(reader->loader,
					"skipped: the row is above the header in line %zu",
					reader->header.line);
	}
}

static bool is_mapped(const reader_t *reader, size_t place)
{
	for(size_t i = 0; i < reader->table->column_count; i++)
		if(reader->header.places[i] == place)
			return true;
	return false;
}

static bool is_letter(char c)
{
	return em_lower(c) >= 'a' && em_lower(c) <= 'z';
}

static bool has_word(em_slice_t field, em_slice_t word)
{
	for(size_t at = 0, end = word.len; end <= field.len; at++, end++)
		if(em_slice_equal_nocase((em_slice_t){field.s + at, word.len}, word)
				&& !(at && is_letter(field.s[at - 1]))
				&& !(end < field.len && is_letter(field.s[end])))
			return true;
	return false;
}

static bool suggests(em_slice_t field, const em_column_t *column)
{
	for(em_slice_t names = em_slice(column->names); names.len;) {
		em_slice_t name = em_slice_cut(&names, ' ');

		if(em_is_near_miss(field, name) || has_word(field, name))
			return true;
	}
	for(em_slice_t words = em_slice(column->other_words); words.len;)
		if(has_word(field, em_slice_cut(&words, ' ')))
			return true;
	return false;
}

/* An unknown column is ignored, which must not hide a slip: without its "City"
 * or "Cell ID", a row would serve a whole country or tracking area. */
static void check_unknown_column(reader_t *reader, em_slice_t field)
{
	for(size_t i = 0; i < reader->table->column_count; i++) {
		const em_column_t *column = &reader->table->columns[i];
		em_slice_t name = own_name(column), used = field_of(reader, i);

		if(!used.len && suggests(field, column)) {
			em_load_warning(reader->loader,
					"column \"%.*s\" is ignored; did you mean \"%.*s\"?",
					EM_QUOTE(field), EM_FMT(name));
			return;
		}
		if(used.len && em_slice_equal_nocase(field, used))
			em_load_error(reader->loader, "column \"%.*s\" appears twice",
					EM_FMT(used));
		else if(is_spelling_of(column, field)
				&& !em_slice_equal_nocase(used, name))
			em_load_error(reader->loader,
					"columns \"%.*s\" and \"%.*s\" both stand for \"%.*s\"; "
					"keep one",
					EM_FMT(used), EM_FMT(field), EM_FMT(name));
	}
}

static void check_header(reader_t *reader)
{
	reader->loader->line = reader->header.line;
	for(size_t at = 0; at < reader->rows.count; at++)
		if(!is_mapped(reader, at))
			check_unknown_column(reader, reader->rows.fields[at]);
}

/* Files that were joined end to end repeat it. */
static bool repeats_header(const reader_t *reader)
{
	for(size_t i = 0; i < reader->table->column_count; i++)
		if(reader->header.places[i] != ABSENT
				&& !is_spelling_of(
						&reader->table->columns[i], field_of(reader, i)))
			return false;
	return true;
}

static bool check_shape(const reader_t *reader, bool all_were_whole)
{
	const em_csv_rows_t *rows = &reader->rows;
	size_t filled = rows->count, width = reader->header.width;

	while(filled && !rows->fields[filled - 1].len)
		filled--;
	if(rows->is_too_long)
		return em_load_error(
				reader->loader, "more than %d fields", EM_CSV_MAX_COLUMNS);
	if(filled > width)
		return em_load_error(reader->loader,
				"more fields than the header's %zu; put quotes around a value"
				" that holds the delimiter",
				width);
	if(rows->count < width && rows->is_unterminated && all_were_whole)
		return em_load_error(reader->loader,
				"the last row stops after %zu of %zu fields; is the file"
				" truncated?",
				rows->count, width);
	return true;
}

static void read_row(reader_t *reader)
{
	const em_csv_table_t *table = reader->table;
	em_slice_t fields[EM_CSV_MAX_KNOWN_COLUMNS];

	for(size_t i = 0; i < table->column_count; i++) {
		fields[i] = field_of(reader, i);
		if(em_csv_is_formula_error(fields[i])) {
			em_load_error(reader->loader, "%.*s is \"%.*s\", a failed formula",
					EM_FMT(own_name(&table->columns[i])), EM_QUOTE(fields[i]));
			return;
		}
	}
	table->read_row(reader->loader, fields, table->context);
}

static void read_rows(reader_t *reader, size_t total)
{
	em_loader_t *loader = reader->loader;
	em_csv_rows_t *rows = &reader->rows;
	bool all_were_whole = true, has_rows = false;

	while(!loader->out_of_memory && em_csv_rows_next(rows)) {
		has_rows = true;
		loader->line = rows->line;
		if(rows->line % 16384 == 0)
			em_load_progress(loader, total - rows->rest.len, total);
		if(repeats_header(reader) || !check_shape(reader, all_were_whole))
			continue;
		all_were_whole &= rows->count >= reader->header.width;
		read_row(reader);
	}
	loader->line = rows->fault ? rows->line : 0;
	if(rows->fault)
		em_load_error(loader, "%s", rows->fault);
	else if(!has_rows && !loader->out_of_memory)
		em_load_warning(loader, "it has a header but no rows");
}

void em_csv_read(
		em_loader_t *loader, em_slice_t text, const em_csv_table_t *table)
{
	reader_t reader = {.loader = loader, .table = table};
	const char *implied = table->implied_header;

	if(!em_csv_rows_open(&reader.rows, loader))
		return;
	if(find_header(&reader, implied ? em_slice(implied) : text)) {
		if(implied) {
			em_csv_rows_start(&reader.rows, text, reader.header.delimiter);
		} else {
			skip_title(&reader, text);
			check_header(&reader);
		}
		read_rows(&reader, text.len);
	}
	em_csv_rows_close(&reader.rows);
}
