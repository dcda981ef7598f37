/* cells.csv, lines.csv and civic.csv: rows that lead to a PSAP or position. */
#include "engine/routing/civic.h"
#include "engine/routing/load/csv.h"
#include "engine/routing/load/files.h"
#include "engine/routing/load/keys.h"
#include "engine/routing/load/values.h"

#define HIGHEST_AREA 0xffffff		/* a 5G TAC */
#define HIGHEST_CELL 0xfffffffffULL /* an NR cell identity */
#define WIDEST_RANGE 2e7
#define OPENCELLID_HEADER                                                    \
	"radio,mcc,net,area,cell,unit,lon,lat,range,samples,changeable,created," \
	"updated,averageSignal\n"

/* Each table has these first. */
enum {
	PSAP,
	SERVICE,
	LON,
	LAT,
	RANGE
};
enum {
	MCC = RANGE + 1,
	NET,
	AREA,
	CELL,
	RADIO
};
enum {
	LINE_ID = RANGE
};
enum {
	FIRST_CIVIC = LON
};

static bool read_range(em_place_t *place, em_loader_t *loader, em_slice_t text)
{
	double metres = 0;

	if(text.len > 4 && text.len < 8 && text.s[0] != '0'
			&& strchr(".,", text.s[text.len - 4]))
		return em_load_error(loader,
				"range \"%.*s\" may be thousands or decimals; write whole"
				" metres",
				EM_QUOTE(text));
	if(text.len && !em_read_decimal(&metres, loader, "range", text))
		return false;
	if(metres < 0 || metres > WIDEST_RANGE)
		return em_load_error(loader, "range \"%.*s\" is no distance in metres",
				EM_QUOTE(text));
	place->range = (float)metres;
	return true;
}

static bool read_position(em_place_t *place, em_loader_t *loader,
		const em_slice_t *fields, em_slice_t range)
{
	em_point_t *position = &place->position;

	if(!fields[LON].len && !fields[LAT].len)
		return fields[PSAP].len
			   || em_load_error(loader, "the row needs a psap, or lon and lat");
	if(!em_read_decimal(&position->lon, loader, "lon", fields[LON])
			|| !em_read_decimal(&position->lat, loader, "lat", fields[LAT]))
		return false;
	/* Inventories write that for a site that was never surveyed. */
	if(position->lon == 0 && position->lat == 0)
		return fields[PSAP].len
			   || em_load_warning(loader, "skipped: 0,0 is no position");
	return em_check_position(loader, *position)
		   && read_range(place, loader, range);
}

static bool read_place(em_place_t *place, em_loader_t *loader,
		const em_slice_t *fields, bool needs_psap)
{
	bool is_sound = true;

	*place = (em_place_t){
			.psap = EM_NO_PSAP, .line = (uint32_t)loader->line, .range = -1};
	if(needs_psap || fields[PSAP].len)
		is_sound = em_read_psap(
				&place->psap, loader, fields[PSAP], em_slice(NULL));
	return em_read_service(&place->service, loader, fields[SERVICE])
		   && is_sound;
}

/* Exports repeat a cell with another position, so only PSAPs conflict. */
static void report_duplicate(
		em_loader_t *loader, const em_place_t *first, const em_place_t *again)
{
	loader->line = again->line;
	if(first->psap != again->psap)
		em_load_error(loader,
				"conflicts with line %u, which gives another PSAP",
				first->line);
	else if(first->position.lon != again->position.lon
			|| first->position.lat != again->position.lat
			|| first->range != again->range)
		em_load_warning(loader,
				"conflicts with line %u, whose position is the one in use",
				first->line);
}

/* How to see the rows of one table. */
typedef struct layout {
	em_loader_t *loader;
	size_t place_offset;
	int (*compare)(const void *a, const void *b, const em_loader_t *loader);
} layout_t;

static const em_place_t *place_in(const layout_t *layout, const void *row)
{
	return (const void *)((const char *)row + layout->place_offset);
}

static int by_key_then_line(const void *a, const void *b, void *context)
{
	const layout_t *layout = context;
	int order = layout->compare(a, b, layout->loader);
	uint32_t left = place_in(layout, a)->line,
			 right = place_in(layout, b)->line;

	return order ? order : (left > right) - (left < right);
}

static void sort_and_merge(em_vector_t *rows, layout_t layout)
{
	size_t size = rows->item_size, kept = 0;
	char *items = rows->items;

	em_vector_sort(rows, by_key_then_line, &layout);
	for(size_t i = 0; i < rows->count; i++) {
		const char *row = items + i * size;
		const char *last = kept ? items + (kept - 1) * size : NULL;

		if(last && !layout.compare(last, row, layout.loader))
			report_duplicate(layout.loader, place_in(&layout, last),
					place_in(&layout, row));
		else
			memmove(items + kept++ * size, row, size);
	}
	rows->count = kept;
}

static bool read_cell(
		em_cell_t *cell, em_loader_t *loader, const em_slice_t *fields)
{
	uint64_t mcc = 0, mnc = 0, area = EM_ANY_AREA, id = EM_ANY_CELL;
	size_t errors = loader->errors;

	em_read_id(&mcc, loader, "mcc", fields[MCC], 999);
	em_read_id(&mnc, loader, "net", fields[NET], 999);
	if(fields[AREA].len)
		em_read_id(&area, loader, "area", fields[AREA], HIGHEST_AREA);
	else if(fields[CELL].len)
		em_load_error(loader, "a cell needs its area (LAC or TAC)");
	if(fields[CELL].len)
		em_read_id(&id, loader, "cell", fields[CELL], HIGHEST_CELL);
	*cell = (em_cell_t){{(uint16_t)mcc, (uint16_t)mnc}, (uint32_t)area, id};
	return loader->errors == errors;
}

static void read_cell_row(
		em_loader_t *loader, const em_slice_t *fields, void *cdma_rows)
{
	em_cell_row_t row = {0}, *added;
	bool is_sound;

	if(em_slice_is(fields[RADIO], "CDMA")) {
		++*(size_t *)cdma_rows;
		return;
	}
	is_sound = read_cell(&row.cell, loader, fields);
	is_sound &= read_place(&row.place, loader, fields, false);
	is_sound &= read_position(&row.place, loader, fields, fields[RANGE]);
	added = is_sound ? em_load_add(loader, EM_TABLE_CELLS) : NULL;
	if(added)
		*added = row;
}

static int compare_cells(
		const void *a, const void *b, const em_loader_t *unused)
{
	(void)unused;
	return em_cell_row_compare(a, b);
}

/* OpenCelliD's files for single countries have no header. */
static bool starts_with_radio(em_slice_t text)
{
	static const char *const radios[] = {
			"GSM,", "UMTS,", "LTE,", "NR,", "CDMA,"};

	for(size_t i = 0; i < EM_COUNT(radios); i++)
		if(em_slice_starts(text, radios[i]))
			return true;
	return false;
}

void em_load_cells(em_loader_t *loader, em_slice_t text)
{
	static const em_column_t columns[] = {{"psap", false, "uri serviceuri"},
			{"service", false, "urn serviceurn"},
			{"lon longitude lng", false, ""}, {"lat latitude", false, ""},
			{"range", false, "radius"}, {"mcc", true, ""},
			{"net mnc", true, ""}, {"area lac tac", false, ""},
			{"cell cellid cell_id eci nci", false, "ci cid cgi ecgi ncgi"},
			{"radio", false, ""}};
	size_t cdma_rows = 0;
	em_csv_table_t table = {columns, EM_COUNT(columns),
			starts_with_radio(text) ? OPENCELLID_HEADER : NULL, read_cell_row,
			&cdma_rows};

	em_csv_read(loader, text, &table);
	sort_and_merge(&loader->tables[EM_TABLE_CELLS],
			(layout_t){loader, offsetof(em_cell_row_t, place), compare_cells});
	loader->line = 0;
	if(cdma_rows)
		em_load_warning(
				loader, "%zu CDMA rows are skipped: no 3GPP cells", cdma_rows);
}

static void add_keyed_row(em_loader_t *loader, em_table_t table,
		const char *key, const em_place_t *place)
{
	em_text_t stored = em_load_text(loader, em_slice(key));
	em_keyed_row_t *row = em_load_add(loader, table);

	if(row)
		*row = (em_keyed_row_t){stored, *place};
}

static int compare_keyed(
		const void *a, const void *b, const em_loader_t *loader)
{
	const em_keyed_row_t *left = a, *right = b;

	if(left->key != right->key)
		return strcmp(em_loaded_text(loader, left->key),
				em_loaded_text(loader, right->key));
	return (left->place.service > right->place.service)
		   - (left->place.service < right->place.service);
}

static void load_keyed(em_loader_t *loader, em_slice_t text, em_table_t rows,
		const em_csv_table_t *table)
{
	em_csv_read(loader, text, table);
	sort_and_merge(&loader->tables[rows],
			(layout_t){loader, offsetof(em_keyed_row_t, place), compare_keyed});
}

/* An id that was pasted from a web page has no-break spaces for its spaces. */
static bool read_line_id(char id[EM_LINE_ID_SIZE], em_slice_t text)
{
	char plain[EM_LINE_ID_SIZE];
	size_t len = 0;

	for(; text.len && len < sizeof(plain); len++) {
		bool is_no_break = em_slice_starts(text, "\xc2\xa0");

		plain[len] = (char)(is_no_break ? ' ' : text.s[0]);
		text = em_slice_skip(text, 1 + is_no_break);
	}
	return !text.len && em_line_id_normalise(id, (em_slice_t){plain, len});
}

static void read_line_row(
		em_loader_t *loader, const em_slice_t *fields, void *unused)
{
	bool is_sound = em_check_not_rounded(loader, "id", fields[LINE_ID]);
	char id[EM_LINE_ID_SIZE];
	em_place_t place;

	(void)unused;
	em_check_key(loader, fields[LINE_ID]);
	if(!read_line_id(id, fields[LINE_ID]))
		is_sound = em_load_error(loader,
				"id \"%.*s\" is empty, all zeros or longer than %d bytes",
				EM_QUOTE(fields[LINE_ID]), EM_LINE_ID_SIZE - 1);
	is_sound &= read_place(&place, loader, fields, false);
	if(read_position(&place, loader, fields, em_slice(NULL)) && is_sound)
		add_keyed_row(loader, EM_TABLE_LINES, id, &place);
}

void em_load_lines(em_loader_t *loader, em_slice_t text)
{
	static const em_column_t columns[] = {{"psap", false, "uri serviceuri"},
			{"service", false, "urn serviceurn"},
			{"lon longitude lng", false, ""}, {"lat latitude", false, ""},
			{"id", true, ""}};
	static const em_csv_table_t table = {
			columns, EM_COUNT(columns), NULL, read_line_row, NULL};

	load_keyed(loader, text, EM_TABLE_LINES, &table);
}

static void read_civic_row(
		em_loader_t *loader, const em_slice_t *fields, void *unused)
{
	const em_slice_t *address = fields + FIRST_CIVIC;
	size_t errors = loader->errors;
	em_folded_civic_t civic = {0};
	char key[EM_CIVIC_KEY_SIZE];
	em_country_t country;
	em_place_t place;

	(void)unused;
	for(em_civic_field_t field = 0; field < EM_CIVIC_MATCHED_FIELDS; field++) {
		em_slice_t text = em_whole_part(address[field]);

		if(field != EM_CIVIC_COUNTRY)
			em_check_key(loader, text);
		if(text.len >= EM_CIVIC_FIELD_SIZE
				|| !em_civic_fold(&civic, field, text))
			em_load_error(loader, "\"%.*s\" is longer than %d bytes",
					EM_QUOTE(text), EM_CIVIC_FIELD_SIZE - 1);
	}
	if(!address[EM_CIVIC_COUNTRY].len
			|| em_read_country(&country, loader, address[EM_CIVIC_COUNTRY]))
		em_check_postal_code(loader, civic.fields[EM_CIVIC_PC],
				civic.fields[EM_CIVIC_COUNTRY]);
	if(!read_place(&place, loader, fields, true) || loader->errors > errors)
		return;
	em_civic_key(key, &civic, civic.present);
	loader->header.civic_patterns |= 1U << civic.present;
	add_keyed_row(loader, EM_TABLE_CIVIC_RULES, key, &place);
}

void em_load_civic_rules(em_loader_t *loader, em_slice_t text)
{
	static const em_column_t columns[] = {{"psap", true, ""},
			{"service", false, "urn serviceurn"}, {"country", false, ""},
			{"a1", false, "state province region"},
			{"a2", false, "county district"},
			{"a3", false, "city town municipality"},
			{"pc postcode zip", false, "postal postalcode zipcode plz"}};
	static const em_csv_table_t table = {
			columns, EM_COUNT(columns), NULL, read_civic_row, NULL};

	load_keyed(loader, text, EM_TABLE_CIVIC_RULES, &table);
}
