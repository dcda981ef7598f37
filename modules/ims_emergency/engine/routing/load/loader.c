#include "engine/routing/load/loader.h"

#include <stdarg.h>
#include <stdio.h>

#define LONGEST_COMPARED 64

void em_loader_init(em_loader_t *loader, const em_load_options_t *options)
{
	static const size_t item_sizes[EM_TABLE_COUNT] = {
			[EM_TABLE_NUMBERS] = sizeof(em_number_t),
			[EM_TABLE_AREAS] = sizeof(em_area_t),
			[EM_TABLE_POLYGONS] = sizeof(em_polygon_t),
			[EM_TABLE_VERTICES] = sizeof(em_point_t),
			[EM_TABLE_CELLS] = sizeof(em_cell_row_t),
			[EM_TABLE_LINES] = sizeof(em_keyed_row_t),
			[EM_TABLE_CIVIC_RULES] = sizeof(em_keyed_row_t),
			[EM_TABLE_PSAPS] = sizeof(em_psap_t),
			[EM_TABLE_TARGETS] = sizeof(em_psap_target_t),
			[EM_TABLE_RINGS] = sizeof(em_ring_t),
			[EM_TABLE_BANDS] = sizeof(uint32_t),
			[EM_TABLE_BAND_EDGES] = sizeof(uint32_t),
			[EM_TABLE_NODES] = sizeof(em_rtree_node_t),
			[EM_TABLE_SERVICES] = sizeof(em_text_t),
			[EM_TABLE_TEXT] = 1};

	*loader = (em_loader_t){.options = options,
			.number_services = EM_VECTOR(em_text_t, options->scratch),
			.symbols = EM_VECTOR(em_symbol_t, options->scratch)};
	for(size_t i = 0; i < EM_TABLE_COUNT; i++)
		loader->tables[i] = (em_vector_t){
				.allocator = options->scratch, .item_size = item_sizes[i]};
	/* The empty string. */
	em_load_add(loader, EM_TABLE_TEXT);
}

void em_loader_free(em_loader_t *loader)
{
	for(size_t i = 0; i < EM_TABLE_COUNT; i++)
		em_vector_free(&loader->tables[i]);
	em_vector_free(&loader->number_services);
	em_vector_free(&loader->symbols);
}

static void report(const em_loader_t *loader, em_severity_t severity,
		const char *format, va_list arguments)
{
	char cause[sizeof(em_error_t)], place[160] = "";
	em_error_t line;

	vsnprintf(cause, sizeof(cause), format, arguments);
	if(loader->line)
		snprintf(place, sizeof(place), ":%zu", loader->line);
	else if(loader->feature && loader->feature_name && *loader->feature_name)
		snprintf(place, sizeof(place), ": feature %zu (%.100s)",
				loader->feature, loader->feature_name);
	else if(loader->feature)
		snprintf(place, sizeof(place), ": feature %zu", loader->feature);
	em_fail(&line, "%s%s: %s", loader->file, place, cause);
	if(loader->options->report)
		loader->options->report(loader->options->context, severity, line.text);
}

bool em_load_error(em_loader_t *loader, const char *format, ...)
{
	va_list arguments;

	loader->errors++;
	va_start(arguments, format);
	report(loader, EM_ERROR, format, arguments);
	va_end(arguments);
	return false;
}

bool em_load_warning(em_loader_t *loader, const char *format, ...)
{
	va_list arguments;

	loader->header.summary.warnings++;
	va_start(arguments, format);
	report(loader, EM_WARNING, format, arguments);
	va_end(arguments);
	return false;
}

void em_load_progress(em_loader_t *loader, size_t done, size_t total)
{
	if(loader->options->progress && total)
		loader->options->progress(loader->options->context, loader->file,
				(double)done / (double)total);
}

void *em_load_grow(em_loader_t *loader, em_vector_t *vector, size_t count)
{
	void *items = loader->out_of_memory ? NULL : em_vector_grow(vector, count);

	loader->out_of_memory = !items;
	return items;
}

/* FNV-1a */
uint64_t em_load_hash(em_slice_t text)
{
	uint64_t hash = 0xcbf29ce484222325U;

	for(size_t i = 0; i < text.len; i++)
		hash = (hash ^ (unsigned char)text.s[i]) * 0x100000001b3U;
	return hash;
}

/* The string's slot, or the empty one where it belongs. */
static em_symbol_t *slot_of(
		const em_loader_t *loader, const em_vector_t *symbols, em_slice_t text)
{
	em_symbol_t *slots = symbols->items;
	uint64_t hash = em_load_hash(text);
	size_t at = (hash ^ hash >> 32) & (symbols->count - 1);

	while(slots[at].text
			&& !em_slice_equal(
					text, em_slice(em_loaded_text(loader, slots[at].text))))
		at = (at + 1) & (symbols->count - 1);
	return &slots[at];
}

static bool make_room_for_symbol(em_loader_t *loader)
{
	em_vector_t larger = EM_VECTOR(em_symbol_t, loader->options->scratch);
	const em_symbol_t *old = loader->symbols.items;
	size_t count = loader->symbols.count;

	if(loader->symbol_count * 2 < count)
		return !loader->out_of_memory;
	if(!em_load_grow(loader, &larger, count ? count * 2 : 256))
		return false;
	for(size_t i = 0; i < count; i++)
		if(old[i].text)
			*slot_of(loader, &larger,
					em_slice(em_loaded_text(loader, old[i].text))) = old[i];
	em_vector_free(&loader->symbols);
	loader->symbols = larger;
	return true;
}

em_symbol_t *em_load_symbol(em_loader_t *loader, em_slice_t text)
{
	em_vector_t *pool = &loader->tables[EM_TABLE_TEXT];
	size_t offset = pool->count;
	em_symbol_t *symbol;
	char *copy;

	if(!make_room_for_symbol(loader))
		return NULL;
	symbol = slot_of(loader, &loader->symbols, text);
	if(symbol->text)
		return symbol;
	copy = em_load_grow(loader, pool, text.len + 1);
	if(!copy)
		return NULL;
	em_slice_copy(copy, text.len + 1, text);
	symbol->text = (em_text_t)offset;
	loader->symbol_count++;
	return symbol;
}

em_text_t em_load_text(em_loader_t *loader, em_slice_t text)
{
	const em_symbol_t *symbol = text.len ? em_load_symbol(loader, text) : NULL;

	return symbol ? symbol->text : 0;
}

em_text_t em_load_name(em_loader_t *loader, em_slice_t name)
{
	char spaced[260], text[256];
	size_t len = name.len < sizeof(spaced) ? name.len : sizeof(spaced);

	for(size_t i = 0; i < len; i++)
		spaced[i] = (char)(em_is_space(name.s[i]) ? ' ' : name.s[i]);
	return em_load_text(loader, em_slice(em_slice_printable(text, sizeof(text),
										(em_slice_t){spaced, len})));
}

/* Levenshtein's distance, a row at a time. */
bool em_is_near_miss(em_slice_t a, em_slice_t b)
{
	size_t row[LONGEST_COMPARED + 1];
	size_t shorter = a.len < b.len ? a.len : b.len;

	if(a.len > LONGEST_COMPARED || b.len > LONGEST_COMPARED)
		return false;
	for(size_t j = 0; j <= b.len; j++)
		row[j] = j;
	for(size_t i = 0; i < a.len; i++) {
		size_t diagonal = row[0]++;

		for(size_t j = 0; j < b.len; j++) {
			size_t best = diagonal + (em_lower(a.s[i]) != em_lower(b.s[j]));

			diagonal = row[j + 1];
			best = diagonal + 1 < best ? diagonal + 1 : best;
			row[j + 1] = row[j] + 1 < best ? row[j] + 1 : best;
		}
	}
	return row[b.len] <= (shorter >= 4 ? 2U : shorter == 3);
}
