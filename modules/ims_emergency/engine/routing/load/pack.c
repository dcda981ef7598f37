#include "engine/routing/load/loader.h"

static int longest_first(const void *a, const void *b, void *loader)
{
	return (int)strlen(em_loaded_text(loader, *(const em_text_t *)b))
		   - (int)strlen(em_loaded_text(loader, *(const em_text_t *)a));
}

static void summarise(em_dataset_t *dataset, const em_vector_t *tables)
{
	em_dataset_summary_t *summary = &dataset->summary;

	summary->numbers = tables[EM_TABLE_NUMBERS].count;
	summary->psaps = tables[EM_TABLE_PSAPS].count;
	summary->targets = tables[EM_TABLE_TARGETS].count;
	summary->areas = tables[EM_TABLE_AREAS].count;
	summary->vertices =
			tables[EM_TABLE_VERTICES].count - tables[EM_TABLE_RINGS].count;
	summary->cells = tables[EM_TABLE_CELLS].count;
	summary->lines = tables[EM_TABLE_LINES].count;
	summary->civic_rules = tables[EM_TABLE_CIVIC_RULES].count;
	dataset->polygon_count = tables[EM_TABLE_POLYGONS].count;
	dataset->node_count = tables[EM_TABLE_NODES].count;
	dataset->service_count = tables[EM_TABLE_SERVICES].count;
}

static void point_at_tables(em_dataset_t *dataset, void *const *starts)
{
	dataset->numbers = starts[EM_TABLE_NUMBERS];
	dataset->areas = starts[EM_TABLE_AREAS];
	dataset->polygons = starts[EM_TABLE_POLYGONS];
	dataset->vertices = starts[EM_TABLE_VERTICES];
	dataset->cells = starts[EM_TABLE_CELLS];
	dataset->lines = starts[EM_TABLE_LINES];
	dataset->civic_rules = starts[EM_TABLE_CIVIC_RULES];
	dataset->psaps = starts[EM_TABLE_PSAPS];
	dataset->targets = starts[EM_TABLE_TARGETS];
	dataset->rings = starts[EM_TABLE_RINGS];
	dataset->bands = starts[EM_TABLE_BANDS];
	dataset->band_edges = starts[EM_TABLE_BAND_EDGES];
	dataset->nodes = starts[EM_TABLE_NODES];
	dataset->services = starts[EM_TABLE_SERVICES];
	dataset->text = starts[EM_TABLE_TEXT];
}

static void finish_numbers(em_number_t *numbers, const em_dataset_t *dataset,
		const em_text_t *services)
{
	for(size_t i = 0; i < dataset->summary.numbers; i++)
		numbers[i].urn = services[i] ? em_text(dataset, services[i]) : NULL;
}

em_dataset_t *em_loader_pack(em_loader_t *loader)
{
	const em_load_options_t *options = loader->options;
	size_t bytes = sizeof(em_dataset_t);
	void *starts[EM_TABLE_COUNT];
	em_dataset_t *dataset;
	char *next;

	em_vector_sort(&loader->tables[EM_TABLE_SERVICES], longest_first, loader);
	for(size_t i = 0; i < EM_TABLE_COUNT; i++)
		bytes += loader->tables[i].count * loader->tables[i].item_size;
	if(options->bytes_needed)
		*options->bytes_needed = bytes;
	dataset = em_alloc(options->allocator, bytes);
	if(!dataset) {
		em_load_error(loader, "no memory for %zu bytes of data", bytes);
		return NULL;
	}
	*dataset = loader->header;
	dataset->allocator = options->allocator;
	dataset->summary.bytes = bytes;
	summarise(dataset, loader->tables);
	next = (char *)(dataset + 1);
	for(size_t i = 0; i < EM_TABLE_COUNT; i++) {
		em_vector_t *table = &loader->tables[i];

		starts[i] = next;
		if(table->count)
			next = mempcpy(next, table->items, table->count * table->item_size);
		em_vector_free(table);
	}
	point_at_tables(dataset, starts);
	finish_numbers(
			starts[EM_TABLE_NUMBERS], dataset, loader->number_services.items);
	return dataset;
}
