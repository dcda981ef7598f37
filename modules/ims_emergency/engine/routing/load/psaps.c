/* psaps.csv, and references to PSAPs from the other files. */
#include "engine/routing/civic.h"
#include "engine/routing/load/csv.h"
#include "engine/routing/load/files.h"
#include "engine/routing/load/values.h"

#define LONGEST_ID 127
/* Looking for a near miss is slow, and the first few tell the story. */
#define MOST_HINTS 100

enum {
	PSAP,
	URI,
	NAME,
	IBCF
};

typedef struct row {
	em_text_t id, uri, name;
	bool via_ibcf;
	size_t line;
	uint64_t likeness;
} row_t;

static bool read_flag(bool *flag, em_loader_t *loader, em_slice_t text)
{
	static const char *const words[] = {
			"no", "yes", "false", "true", "0", "1", "n", "y", ""};

	for(size_t i = 0; i < EM_COUNT(words); i++) {
		*flag = i % 2;
		if(em_slice_is(text, words[i]))
			return true;
	}
	return em_load_error(
			loader, "ibcf \"%.*s\" is not yes or no", EM_QUOTE(text));
}

static bool check_id(em_loader_t *loader, em_slice_t id)
{
	for(size_t i = 0; i < id.len; i++)
		if((unsigned char)id.s[i] < ' ')
			return em_load_error(loader,
					"psap \"%.*s\" holds a control character", EM_QUOTE(id));
	if(!id.len || id.len > LONGEST_ID)
		return em_load_error(
				loader, "psap must be an id of 1 to %d bytes", LONGEST_ID);
	if(em_uri_is_target(id))
		return em_load_error(loader,
				"psap \"%.*s\" is a URI; give it an id, and put this under uri",
				EM_QUOTE(id));
	return em_check_not_rounded(loader, "psap", id);
}

static bool check_uri(em_loader_t *loader, em_slice_t uri)
{
	return em_uri_is_target(uri)
		   || em_load_error(loader,
				   "\"%.*s\" is not a sip:, sips: or tel: URI without spaces,"
				   " brackets or headers",
				   EM_QUOTE(uri));
}

/* Equal for ids that differ only in case, spaces or a full stop at the end. */
static uint64_t likeness_of(em_slice_t id)
{
	em_folded_civic_t folded = {0};

	id.len -= id.s[id.len - 1] == '.';
	return em_load_hash(em_civic_fold(&folded, EM_CIVIC_PC, id)
								? em_slice(folded.fields[EM_CIVIC_PC])
								: id);
}

/* A row with a bad URI still defines its id, or every use would be an error. */
static void read_row(em_loader_t *loader, const em_slice_t *fields, void *rows)
{
	row_t row = {.line = loader->line}, *added;

	if(!check_id(loader, fields[PSAP]))
		return;
	row.id = em_load_text(loader, fields[PSAP]);
	row.likeness = likeness_of(fields[PSAP]);
	row.name = em_load_name(loader, fields[NAME]);
	if(check_uri(loader, fields[URI]))
		row.uri = em_load_text(loader, fields[URI]);
	read_flag(&row.via_ibcf, loader, fields[IBCF]);
	added = em_load_grow(loader, rows, 1);
	if(added)
		*added = row;
}

static int by_id_then_line(const void *a, const void *b, void *loader)
{
	const row_t *left = a, *right = b;
	int order = strcmp(em_loaded_text(loader, left->id),
			em_loaded_text(loader, right->id));

	return order ? order
				 : (left->line > right->line) - (left->line < right->line);
}

static em_psap_t *add_psap(em_loader_t *loader, em_text_t id)
{
	em_psap_t *psap = em_load_add(loader, EM_TABLE_PSAPS);
	em_symbol_t *symbol =
			psap ? em_load_symbol(loader, em_slice(em_loaded_text(loader, id)))
				 : NULL;

	if(!symbol)
		return NULL;
	symbol->psap_plus_one = (uint32_t)loader->tables[EM_TABLE_PSAPS].count;
	psap->id = id;
	psap->first_target = (uint32_t)loader->tables[EM_TABLE_TARGETS].count;
	return psap;
}

static bool is_new_target(
		em_loader_t *loader, const em_psap_t *psap, const row_t *row)
{
	const em_psap_target_t *targets =
			EM_ITEMS(loader, EM_TABLE_TARGETS, em_psap_target_t);
	const char *id = em_loaded_text(loader, psap->id);

	for(size_t i = psap->first_target;
			i < psap->first_target + psap->target_count; i++) {
		if(targets[i].uri != row->uri)
			continue;
		if(targets[i].via_ibcf != row->via_ibcf)
			return em_load_error(loader,
					"\"%s\" already has this target, with another ibcf", id);
		return em_load_warning(loader, "\"%s\" already has this target", id);
	}
	return psap->target_count < EM_MAX_TARGETS
		   || em_load_error(loader, "\"%s\" has more than %d targets", id,
				   EM_MAX_TARGETS);
}

static void add_target(em_loader_t *loader, em_psap_t *psap, const row_t *row)
{
	em_psap_target_t *target;
	em_uri_t uri;

	psap->name = psap->name ? psap->name : row->name;
	if(!em_uri_parse(&uri, em_slice(em_loaded_text(loader, row->uri)))
			|| !is_new_target(loader, psap, row))
		return;
	target = em_load_add(loader, EM_TABLE_TARGETS);
	if(!target)
		return;
	*target =
			(em_psap_target_t){row->uri, em_identity_hash(&uri), row->via_ibcf};
	psap->target_count++;
	loader->header.summary.pstn_targets += uri.scheme == EM_SCHEME_TEL;
	loader->header.summary.ibcf_targets += row->via_ibcf;
}

static int by_likeness(const void *a, const void *b, void *loader)
{
	const row_t *left = a, *right = b;

	if(left->likeness != right->likeness)
		return left->likeness > right->likeness ? 1 : -1;
	return by_id_then_line(a, b, loader);
}

/* Such a row was most likely meant as a further target of the other. */
static void warn_of_twins(em_loader_t *loader, em_vector_t *rows)
{
	const row_t *items = rows->items;

	em_vector_sort(rows, by_likeness, loader);
	for(size_t i = 1; i < rows->count; i++) {
		const row_t *row = &items[i], *last = &items[i - 1];

		loader->line = row->line;
		if(row->likeness == last->likeness && row->id != last->id)
			em_load_warning(loader,
					"\"%s\" and \"%s\" in line %zu are two PSAPs; spell them "
					"alike if they are one",
					em_loaded_text(loader, row->id),
					em_loaded_text(loader, last->id), last->line);
	}
}

void em_load_psaps(em_loader_t *loader, em_slice_t text)
{
	static const em_column_t columns[] = {{"psap", true, ""}, {"uri", true, ""},
			{"name", false, ""}, {"ibcf", false, ""}};
	em_vector_t rows = EM_VECTOR(row_t, loader->options->scratch);
	em_csv_table_t table = {columns, EM_COUNT(columns), NULL, read_row, &rows};
	em_psap_t *psap = NULL;

	em_csv_read(loader, text, &table);
	warn_of_twins(loader, &rows);
	em_vector_sort(&rows, by_id_then_line, loader);
	for(size_t i = 0; i < rows.count && !loader->out_of_memory; i++) {
		const row_t *row = (const row_t *)rows.items + i;

		loader->line = row->line;
		if(!psap || psap->id != row->id)
			psap = add_psap(loader, row->id);
		if(psap)
			add_target(loader, psap, row);
	}
	loader->header.named_psap_count = loader->tables[EM_TABLE_PSAPS].count;
	em_vector_free(&rows);
}

static bool report_unknown(em_loader_t *loader, em_slice_t id)
{
	const em_psap_t *psaps = EM_ITEMS(loader, EM_TABLE_PSAPS, em_psap_t);

	if(memchr(id.s, ':', id.len))
		return check_uri(loader, id);
	/* The cause has been named, and would drown in its consequences. */
	if(loader->are_psaps_unreadable) {
		loader->errors++;
		return false;
	}
	if(!loader->has_psaps_file)
		return em_load_error(loader,
				"unknown PSAP \"%.*s\": add a psaps.csv with the columns psap"
				" and uri, or write a sip: or tel: URI here",
				EM_QUOTE(id));
	for(size_t i = 0;
			i < loader->header.named_psap_count && loader->errors < MOST_HINTS;
			i++)
		if(em_is_near_miss(id, em_slice(em_loaded_text(loader, psaps[i].id))))
			return em_load_error(loader,
					"unknown PSAP \"%.*s\" (psaps.csv has \"%s\")",
					EM_QUOTE(id), em_loaded_text(loader, psaps[i].id));
	return em_load_error(loader, "unknown PSAP \"%.*s\"", EM_QUOTE(id));
}

static bool add_psap_for_uri(
		em_loader_t *loader, em_text_t uri, em_slice_t name)
{
	row_t row = {.id = uri, .uri = uri, .name = em_load_name(loader, name)};
	em_psap_t *psap = add_psap(loader, uri);

	if(psap)
		add_target(loader, psap, &row);
	return !loader->out_of_memory;
}

bool em_read_psap(uint32_t *psap, em_loader_t *loader, em_slice_t reference,
		em_slice_t name)
{
	const em_symbol_t *symbol;

	if(!reference.len)
		return em_load_error(loader, "psap is empty");
	symbol = em_load_symbol(loader, reference);
	if(!symbol)
		return false;
	if(symbol->psap_plus_one) {
		*psap = symbol->psap_plus_one - 1;
		return true;
	}
	if(!em_uri_is_target(reference))
		return report_unknown(loader, reference);
	*psap = (uint32_t)loader->tables[EM_TABLE_PSAPS].count;
	return add_psap_for_uri(loader, symbol->text, name);
}
