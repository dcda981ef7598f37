/* bench-engine DIR load | points | shapes | decision FILE */
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"

#define ROUNDS 15
#define TURN 2000

void bench_require(bool condition, const char *what)
{
	if(condition)
		return;
	fprintf(stderr, "bench-engine: expected %s\n", what);
	exit(2);
}

double bench_cpu_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
	return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static double take_turn(
		bench_work_t work, const void *context, size_t from, size_t to)
{
	double start = bench_cpu_ns();

	for(size_t item = from; item < to; item++)
		work(context, item);
	return bench_cpu_ns() - start;
}

void bench_race(
		bench_work_t ours, bench_work_t peer, const void *context, size_t items)
{
	for(int round = 0; round < ROUNDS; round++) {
		double our_ns = 0, peer_ns = 0;

		for(size_t from = 0; from < items; from += TURN) {
			size_t to = from + TURN < items ? from + TURN : items;

			our_ns += take_turn(ours, context, from, to);
			peer_ns += take_turn(peer, context, from, to);
		}
		printf("%f %f\n", our_ns / (double)items, peer_ns / (double)items);
	}
}

em_area_query_t bench_area_query(const em_dataset_t *dataset)
{
	em_area_query_t query = {
			.dataset = dataset, .gap_metres = em_default_policy.gap_metres};

	em_service_chain_make(
			&query.services, dataset, &(em_service_t){EM_SERVICE_SOS, false});
	return query;
}

em_point_t *bench_points(const em_dataset_t *dataset, size_t count)
{
	const em_rtree_node_t *root = &dataset->nodes[dataset->node_count - 1];
	em_point_t *points = calloc(count, sizeof(*points));
	unsigned short seed[3] = {1, 1, 2};

	bench_require(points, "memory");
	for(size_t i = 0; i < count; i++) {
		points[i].lon = root->west + erand48(seed) * (root->east - root->west);
		points[i].lat =
				root->south + erand48(seed) * (root->north - root->south);
	}
	return points;
}

/* Not getrusage(), whose figure may be that of the parent process. */
static long peak_bytes(void)
{
	FILE *status = fopen("/proc/self/status", "r");
	long kilobytes = 0;
	char line[256];

	bench_require(status, "/proc");
	while(fgets(line, sizeof(line), status))
		if(em_slice_starts(em_slice(line), "VmHWM:"))
			kilobytes = strtol(line + strlen("VmHWM:"), NULL, 10);
	fclose(status);
	return kilobytes * 1024;
}

int main(int count, char **arguments)
{
	em_load_options_t options = {.allocator = &em_heap, .scratch = &em_heap};
	double start = bench_cpu_ns();
	em_dataset_t *dataset;

	bench_require(count >= 3, "a folder and the name of a benchmark");
	dataset = em_dataset_load(arguments[1], &options);
	bench_require(dataset && dataset->node_count, "a sound folder with areas");
	if(!strcmp(arguments[2], "load"))
		printf("%f %zu %ld\n", bench_cpu_ns() - start, dataset->summary.bytes,
				peak_bytes());
	else if(!strcmp(arguments[2], "points"))
		bench_point_lookup(dataset);
	else if(!strcmp(arguments[2], "shapes"))
		bench_worst_shapes(dataset);
	else if(!strcmp(arguments[2], "decision") && count == 4)
		bench_decision(dataset, arguments[3]);
	else
		bench_require(false, "load, points, shapes or decision FILE");
	em_dataset_free(dataset);
	return 0;
}
