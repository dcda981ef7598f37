/* numbers.csv */
#include <stdio.h>

#include "engine/routing/load/csv.h"
#include "engine/routing/load/files.h"
#include "engine/routing/load/values.h"

enum {
	COUNTRY,
	NUMBER,
	SERVICE
};

typedef struct row {
	em_number_t number;
	em_text_t service;
	size_t line;
} row_t;

static bool is_built_in(const char *digits, em_country_t country)
{
	em_countries_t countries = {.count = 1, .items = {country}};

	return em_number_lookup(digits, &countries, (em_number_list_t){0}) != NULL;
}

/* A spreadsheet turns 000 into 0, and 060 into 60. */
static bool check_zeros(em_loader_t *loader, const em_number_t *number)
{
	char padded[EM_NUMBER_SIZE + 2];
	const char *meant;

	if(is_built_in(number->digits, number->country))
		return true;
	snprintf(padded, sizeof(padded), "00%s", number->digits);
	meant = is_built_in(padded + 1, number->country) ? padded + 1 : padded;
	if(is_built_in(meant, number->country))
		return em_load_error(loader,
				"number \"%s\" looks like %s without its leading zeros; format"
				" the column as text",
				number->digits, meant);
	return number->digits[1]
		   || em_load_error(loader,
				   "number \"%s\" is one digit; did it lose its leading zeros?",
				   number->digits);
}

static bool read_digits(
		em_number_t *number, em_loader_t *loader, em_slice_t text)
{
	uint64_t value;

	text = em_whole_part(text);
	if(em_slice_to_uint(&value, text, 10)
			&& em_slice_copy(number->digits, sizeof(number->digits), text))
		return true;
	return em_check_not_rounded(loader, "number", text)
		   && em_load_error(loader, "number \"%.*s\" is not 2 to %d digits",
				   EM_QUOTE(text), EM_NUMBER_SIZE - 1);
}

static void read_row(em_loader_t *loader, const em_slice_t *fields, void *rows)
{
	row_t row = {.line = loader->line}, *added;
	bool is_sound =
			em_read_country(&row.number.country, loader, fields[COUNTRY]);

	is_sound = read_digits(&row.number, loader, fields[NUMBER]) && is_sound
			   && check_zeros(loader, &row.number);
	if(!em_slice_is(fields[SERVICE], "none"))
		is_sound &= em_read_service(&row.service, loader, fields[SERVICE]);
	else if(!strcmp(row.number.digits, "112")
			|| !strcmp(row.number.digits, "911"))
		em_load_warning(loader,
				"this makes %s an ordinary number, though every handset "
				"takes it for an emergency",
				row.number.digits);
	added = is_sound ? em_load_grow(loader, rows, 1) : NULL;
	if(added)
		*added = row;
}

static int by_number_then_line(const void *a, const void *b, void *unused)
{
	const row_t *left = a, *right = b;
	int order = em_number_compare(&left->number, &right->number);

	(void)unused;
	return order ? order
				 : (left->line > right->line) - (left->line < right->line);
}

static void add_number(em_loader_t *loader, const row_t *row)
{
	em_number_t *number = em_load_add(loader, EM_TABLE_NUMBERS);
	em_text_t *service = em_load_grow(loader, &loader->number_services, 1);

	if(!number || !service)
		return;
	*number = row->number;
	*service = row->service;
}

void em_load_numbers(em_loader_t *loader, em_slice_t text)
{
	static const em_column_t columns[] = {{"country", true, ""},
			{"number", true, ""}, {"service", false, "urn serviceurn"}};
	em_vector_t rows = EM_VECTOR(row_t, loader->options->scratch);
	em_csv_table_t table = {columns, EM_COUNT(columns), NULL, read_row, &rows};
	const row_t *kept = NULL;

	em_csv_read(loader, text, &table);
	em_vector_sort(&rows, by_number_then_line, NULL);
	for(size_t i = 0; i < rows.count; i++) {
		const row_t *row = (const row_t *)rows.items + i;

		loader->line = row->line;
		if(!kept || em_number_compare(&kept->number, &row->number) != 0)
			add_number(loader, kept = row);
		else if(kept->service != row->service)
			em_load_error(loader,
					"conflicts with line %zu, which gives %s another service",
					kept->line, row->number.digits);
	}
	em_vector_free(&rows);
}
