/* Finds the files of a data folder and loads them as one unit. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "engine/routing/load/feature.h"
#include "engine/routing/load/files.h"
#include "engine/routing/load/text_file.h"

typedef struct folder {
	int handle;
	struct dirent **entries;
	size_t count;
} folder_t;

typedef struct kind {
	const char *name; /* in any case; with a dot first, the ending of many */
	void (*load)(em_loader_t *loader, em_slice_t text);
} kind_t;

static void check_format(em_loader_t *loader, em_slice_t text)
{
	uint64_t format;

	text = em_slice_trim(text);
	if(!em_slice_to_uint(&format, text, 10) || !format)
		em_load_error(loader,
				"\"%.*s\" is not the number of a format, such as %d",
				EM_QUOTE(text), EM_DATA_FORMAT);
	else if(format > EM_DATA_FORMAT)
		em_load_error(loader,
				"the folder has format %.*s, and this version reads up to %d;"
				" upgrade ims_emergency",
				EM_QUOTE(text), EM_DATA_FORMAT);
}

static const kind_t kinds[] = {{"format.txt", check_format},
		{"psaps.csv", em_load_psaps}, {"numbers.csv", em_load_numbers},
		{".geojson", em_load_geojson}, {"cells.csv", em_load_cells},
		{"lines.csv", em_load_lines}, {"civic.csv", em_load_civic_rules}};

static bool ends_with(em_slice_t name, const char *ending)
{
	return name.len > strlen(ending)
		   && em_slice_is(
				   em_slice_skip(name, name.len - strlen(ending)), ending);
}

static const kind_t *kind_of(em_slice_t name)
{
	for(const kind_t *kind = kinds; kind < kinds + EM_COUNT(kinds); kind++)
		if(kind->name[0] == '.' ? ends_with(name, kind->name)
								: em_slice_is(name, kind->name))
			return kind;
	return NULL;
}

/* Hidden files, and the lock files of editors and spreadsheets. */
static int is_visible(const struct dirent *entry)
{
	return !strchr(".~#", entry->d_name[0]);
}

/* Not alphasort(): file order breaks ties, so no locale may change it. */
static int by_bytes(const struct dirent **a, const struct dirent **b)
{
	return strcmp((*a)->d_name, (*b)->d_name);
}

static void turn_to(em_loader_t *loader, const char *file)
{
	loader->file = file;
	loader->line = 0;
}

static void warn_if_meant_as_data(em_loader_t *loader, const char *name)
{
	static const char *const endings[] = {".csv", ".tsv", ".json", ".xlsx",
			".ods", ".shp", ".kml", ".gpkg", ".csv.txt", ".geojson.txt", ".gz"};

	turn_to(loader, name);
	for(size_t i = 0; i < EM_COUNT(endings); i++)
		if(ends_with(em_slice(name), endings[i]))
			em_load_warning(loader,
					"not read: the data files are *.geojson, psaps.csv,"
					" numbers.csv, cells.csv, lines.csv and civic.csv");
}

static void load_kind(
		em_loader_t *loader, const folder_t *folder, const kind_t *kind)
{
	const char *earlier = NULL;

	for(size_t i = 0; i < folder->count && !loader->out_of_memory; i++) {
		em_vector_t bytes = EM_VECTOR(char, loader->options->scratch);
		const char *name = folder->entries[i]->d_name;
		em_slice_t text;

		if(kind_of(em_slice(name)) != kind)
			continue;
		turn_to(loader, name);
		if(earlier && kind->name[0] != '.')
			em_load_error(loader, "the folder also has %s; keep one", earlier);
		else if(em_text_file_read(&text, &bytes, loader, folder->handle, name))
			kind->load(loader, text);
		em_vector_free(&bytes);
		earlier = name;
	}
	if(kind->load == em_load_psaps) {
		loader->has_psaps_file = earlier != NULL;
		loader->are_psaps_unreadable =
				loader->errors && !loader->header.named_psap_count;
	}
}

static void load_files(em_loader_t *loader, const folder_t *folder)
{
	const char *path = loader->file;
	bool has_data = false;

	/* Of a format that is too new, every other message would mislead. */
	load_kind(loader, folder, &kinds[0]);
	if(loader->errors)
		return;
	for(size_t i = 0; i < folder->count; i++)
		if(kind_of(em_slice(folder->entries[i]->d_name)))
			has_data = true;
		else
			warn_if_meant_as_data(loader, folder->entries[i]->d_name);
	for(size_t i = 1; i < EM_COUNT(kinds); i++)
		load_kind(loader, folder, &kinds[i]);
	turn_to(loader, path);
	if(!has_data)
		em_load_warning(loader, "the folder holds no data file");
}

static void load_folder(em_loader_t *loader, const char *path)
{
	/* One handle, so that swapping a link meanwhile cannot mix two folders. */
	folder_t folder = {
			.handle = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC)};
	int count = folder.handle < 0
						? -1
						: scandirat(folder.handle, ".", &folder.entries,
								is_visible, by_bytes);

	if(count < 0) {
		em_load_error(loader, "cannot open the folder: %s", strerror(errno));
	} else {
		folder.count = (size_t)count;
		load_files(loader, &folder);
		for(size_t i = 0; i < folder.count; i++)
			free(folder.entries[i]);
		free(folder.entries);
	}
	if(folder.handle >= 0)
		close(folder.handle);
}

em_dataset_t *em_dataset_load(
		const char *folder, const em_load_options_t *options)
{
	em_dataset_t *dataset = NULL;
	em_loader_t loader;

	em_loader_init(&loader, options);
	turn_to(&loader, folder);
	load_folder(&loader, folder);
	turn_to(&loader, folder);
	if(!loader.out_of_memory
			&& (!loader.errors || options->keep_despite_errors))
		em_polygons_index(&loader);
	if(loader.out_of_memory)
		em_load_error(&loader, "out of memory while loading");
	else if(!loader.errors || options->keep_despite_errors)
		dataset = em_loader_pack(&loader);
	em_loader_free(&loader);
	return dataset;
}
