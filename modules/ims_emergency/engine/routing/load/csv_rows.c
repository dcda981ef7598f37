#include "engine/routing/load/csv_rows.h"

#include "engine/routing/load/text_file.h"

#define LONGEST_ROW 65536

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
	em_csv_rows_t *rows = context;
	em_slice_t field =
			without_text_marks(em_trim_unicode((em_slice_t){bytes, len}));
	char *copy = (char *)rows->text.items + rows->used;

	/* A sheet may be saved with thousands of empty columns. */
	if(rows->count == EM_CSV_MAX_COLUMNS
			|| !em_slice_copy(copy, LONGEST_ROW + 1 - rows->used, field)) {
		rows->is_too_long |= field.len > 0;
		return;
	}
	rows->fields[rows->count++] = (em_slice_t){copy, field.len};
	rows->used += field.len;
}

static void on_row(int terminator, void *context)
{
	em_csv_rows_t *rows = context;

	rows->has_row = true;
	rows->is_unterminated = terminator == -1;
}

static em_slice_t take_line(em_csv_rows_t *rows)
{
	em_slice_t line = rows->rest;
	size_t len = 0;

	while(len < line.len && line.s[len] != '\n' && line.s[len] != '\r')
		len++;
	len += em_slice_starts(em_slice_skip(line, len), "\r\n") ? 2 : 1;
	rows->rest = em_slice_skip(line, len);
	rows->next_line++;
	line.len -= rows->rest.len;
	return line;
}

bool em_csv_is_formula_error(em_slice_t text)
{
	static const char *const not_available[] = {
			"#N/A", "#NV", "#N/D", "#N/B", "#I/T", "#Н/Д"};
	size_t len = 0;

	if(!text.len || text.s[0] != '#')
		return false;
	for(; len < text.len && !strchr(",;\t|\r\n", text.s[len]); len++)
		if(text.s[len] == ' ' || (text.s[len] >= 'a' && text.s[len] <= 'z'))
			return false;
	text.len = len;
	for(size_t i = 0; i < EM_COUNT(not_available); i++)
		if(em_slice_is(text, not_available[i]))
			return true;
	/* In every language the others go like #REF! and #NAME? */
	return len > 3 && strchr("!?", text.s[len - 1]);
}

static bool is_comment_or_empty(em_slice_t line)
{
	return line.s[0] == '#' ? !em_csv_is_formula_error(line)
							: !em_slice_trim(line).len;
}

/* A stray quote within a line is only text. But one that opens a field and is
 * never closed would swallow the rows up to the next quote, so a row that goes
 * on to another line must be well-formed. */
static bool feed(em_csv_rows_t *rows, em_slice_t line, size_t fed)
{
	if(fed + line.len > LONGEST_ROW) {
		rows->fault =
				"the row is longer than 64 KB; is a closing quote missing?";
		return false;
	}
	csv_set_opts(&rows->parser, fed ? CSV_STRICT : 0);
	if(csv_parse(&rows->parser, line.s, line.len, on_field, on_row, rows)
			== line.len)
		return true;
	if(csv_error(&rows->parser) == CSV_EPARSE)
		rows->fault = "a quote is not closed before the next one opens";
	else
		rows->loader->out_of_memory = true;
	return false;
}

/* Feeds libcsv line by line, to know where each row starts. */
static bool parse_row(em_csv_rows_t *rows)
{
	size_t fed = 0;

	rows->has_row = rows->is_too_long = false;
	rows->count = rows->used = 0;
	while(!rows->has_row && rows->rest.len) {
		em_slice_t line = take_line(rows);

		if(!fed && is_comment_or_empty(line))
			continue;
		if(!fed)
			rows->line = rows->next_line;
		if(!feed(rows, line, fed))
			return false;
		fed += line.len;
	}
	if(!rows->has_row && fed) {
		csv_set_opts(&rows->parser, CSV_STRICT | CSV_STRICT_FINI);
		if(csv_fini(&rows->parser, on_field, on_row, rows) != 0)
			rows->fault = "a quote is never closed; is the file truncated?";
	}
	return rows->has_row;
}

bool em_csv_rows_next(em_csv_rows_t *rows)
{
	while(parse_row(rows))
		if(rows->used || rows->is_too_long)
			return true;
	return false;
}

static int is_padding(unsigned char c)
{
	return c == ' ';
}

void em_csv_rows_start(em_csv_rows_t *rows, em_slice_t text, char delimiter)
{
	csv_free(&rows->parser);
	csv_init(&rows->parser, 0);
	csv_set_delim(&rows->parser, (unsigned char)delimiter);
	csv_set_space_func(&rows->parser, is_padding);
	rows->rest = text;
	rows->next_line = 0;
	rows->fault = NULL;
}

bool em_csv_rows_open(em_csv_rows_t *rows, em_loader_t *loader)
{
	*rows = (em_csv_rows_t){.loader = loader,
			.text = EM_VECTOR(char, loader->options->scratch)};
	csv_init(&rows->parser, 0);
	return em_load_grow(loader, &rows->text, LONGEST_ROW + 1) != NULL;
}

void em_csv_rows_close(em_csv_rows_t *rows)
{
	csv_free(&rows->parser);
	em_vector_free(&rows->text);
}
