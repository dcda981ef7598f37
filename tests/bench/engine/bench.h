/* Times the engine beside its peers. Each benchmark prints one line a round,
 * with the CPU nanoseconds of each contestant, for run.py to judge. */
#ifndef EM_BENCH_H
#define EM_BENCH_H

#include "engine/routing/areas.h"

/* Does the item of that number, and returns its answer. */
typedef size_t (*bench_work_t)(const void *context, size_t item);

/* Both do every item in each round, in short turns, so that whatever else the
 * machine does meets them alike. */
void bench_race(bench_work_t ours, bench_work_t peer, const void *context,
		size_t items);

double bench_cpu_ns(void);
em_area_query_t bench_area_query(const em_dataset_t *dataset);

/* Seeded, and within the box around all areas. The caller frees them. */
em_point_t *bench_points(const em_dataset_t *dataset, size_t count);

/* Ends the program unless the condition holds. */
void bench_require(bool condition, const char *what);

void bench_point_lookup(const em_dataset_t *dataset);
void bench_decision(const em_dataset_t *dataset, const char *message_file);
void bench_worst_shapes(const em_dataset_t *dataset);

#endif
