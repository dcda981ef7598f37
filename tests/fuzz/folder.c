#include "folder.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <unistd.h>

#include "engine/routing/decision.h"
#include "engine/uri.h"

#define NOW 1893456000

static char path[PATH_MAX];
static DIR *directory;

static void remove_folder(void)
{
	for(struct dirent *entry; (entry = readdir(directory));)
		remove_file(entry->d_name);
	closedir(directory);
	rmdir(path);
}

static int folder(void)
{
	const char *parent = getenv("TMPDIR");

	if(!directory) {
		snprintf(path, sizeof(path), "%s/em-fuzz-XXXXXX",
				parent ? parent : "/tmp");
		directory = mkdtemp(path) ? opendir(path) : NULL;
		REQUIRE(directory && atexit(remove_folder) == 0);
	}
	return dirfd(directory);
}

void remove_file(const char *name)
{
	unlinkat(folder(), name, 0);
}

void put_file(const char *name, em_slice_t content)
{
	int file;

	/* Overwriting would make some file systems wait for the disk. */
	remove_file(name);
	file = openat(folder(), name, O_WRONLY | O_CREAT, 0600);
	REQUIRE(write(file, content.s, content.len) == (ssize_t)content.len);
	close(file);
}

void put_sample_psaps(void)
{
	put_file("psaps.csv", EM_LITERAL("psap,uri\nnorth,sip:north@psap.test\n"
									 "south,tel:+15550100\n"));
}

#define AREA(properties, rings)                         \
	"{\"type\":\"Feature\",\"properties\":{" properties \
	"},\"geometry\":{\"type\":\"Polygon\",\"coordinates\":[" rings "]}}"

/* One with a hole, one for a sub-service, and one across the antimeridian. */
void put_sample_files(void)
{
	/* clang-format off */
	static const char areas[] = "{\"type\":\"FeatureCollection\",\"features\":["
		AREA("\"psap\":\"north\"",
			"[[13,52],[14,52],[14,53],[13.5,52.6],[13,53],[13,52]],"
			"[[13.3,52.3],[13.4,52.3],[13.4,52.5],[13.3,52.3]]") ","
		AREA("\"psap\":\"south\",\"service\":\"sos.fire\"",
			"[[13.4,52],[14,52],[14,52.5],[13.4,52.5],[13.4,52]]") ","
		AREA("\"psap\":\"south\"",
			"[[179,-18],[-179,-18],[-179,-17],[179,-17],[179,-18]]") "]}";
	/* clang-format on */

	put_sample_psaps();
	put_file("areas.geojson", em_slice(areas));
	put_file("civic.csv", EM_LITERAL("country,a1,a3,pc,psap\nDE,,,,north\n"
									 "DE,Bayern,Bad Tölz,83646,south\n"));
}

static void check_report(void *errors, em_severity_t severity, const char *line)
{
	REQUIRE(line[0] && is_one_line(em_slice(line)));
	*(size_t *)errors += severity == EM_ERROR;
}

em_dataset_t *load_folder(void)
{
	size_t errors = 0;
	em_load_options_t options = {.allocator = &em_heap,
			.scratch = &em_heap,
			.report = check_report,
			.context = &errors};
	em_dataset_t *dataset = em_dataset_load(path, &options);

	REQUIRE(!dataset == (errors > 0));
	return dataset;
}

void check_decision(const em_dataset_t *dataset, const em_location_t *location)
{
	static const em_service_t service = {.urn = EM_SERVICE_SOS ".fire"};
	em_query_t query = {&service, location, &em_default_policy, NOW};
	em_buffer_t explanation = {.allocator = &em_heap};
	em_decision_t plain, explained;

	em_decide(&plain, dataset, &query, NULL);
	em_decide(&explained, dataset, &query, &explanation);
	em_buffer_free(&explanation);
	REQUIRE((plain.source == EM_SOURCE_DEFAULT) == !plain.targets.count);
	REQUIRE(plain.source == explained.source
			&& plain.targets.count == explained.targets.count);
	for(size_t i = 0; i < plain.targets.count; i++) {
		REQUIRE(em_uri_is_target(em_slice(plain.targets.items[i].uri)));
		REQUIRE(plain.targets.items[i].uri == explained.targets.items[i].uri);
	}
}

void check_folder(void)
{
	static const em_location_t callers[] = {
			{.position = {.has_shape = true, .shape.origin = {13.4, 52.5}}},
			{.position = {.has_shape = true,
					 .shape = {.kind = EM_SHAPE_CIRCLE,
							 .origin = {13, 52},
							 .radius = 30000}}},
			{.position = {.has_civic = true,
					 .civic = {{"DE", "BAYERN", "Bad Tölz"}}}},
			{.access = {1, {{.has_cell = true, .cell = {{262, 1}, 1, 1}}}}},
			{.access = {1, {{.line = "00005e005301"}}}}};
	em_dataset_t *dataset = load_folder();

	if(!dataset)
		return;
	for(size_t i = 0; i < EM_COUNT(callers); i++)
		check_decision(dataset, &callers[i]);
	em_dataset_free(dataset);
}
