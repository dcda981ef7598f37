/* Answers questions about a data folder's areas, for the tests that compare
 * them with GEOS. Usage: area_driver DIR
 *
 * It prints the folder's problems and an empty line. Then each line of input,
 *     service kind lon lat radius minor angle opening [lon lat]...
 * gets a line "feature share gap", in which feature 0 means no area. */
#include <stdio.h>
#include <stdlib.h>

#include "engine/routing/areas.h"

#define MOST_VERTICES 1024

static void print_problem(
		void *unused, em_severity_t severity, const char *line)
{
	(void)unused;
	printf("%s: %s\n", severity == EM_ERROR ? "error" : "warning", line);
}

static em_point_t take_point(char **text)
{
	double lon = strtod(*text, text);

	return (em_point_t){lon, strtod(*text, text)};
}

static void read_shape(em_shape_t *shape, char *text)
{
	static em_point_t ring[MOST_VERTICES];
	size_t count = 0;

	shape->kind = (em_shape_kind_t)strtol(text, &text, 10);
	shape->origin = take_point(&text);
	shape->radius = strtod(text, &text);
	shape->minor = strtod(text, &text);
	shape->angle = strtod(text, &text);
	shape->opening = strtod(text, &text);
	while(*text == ' ' && count < MOST_VERTICES)
		ring[count++] = take_point(&text);
	if(count)
		em_shape_from_ring(shape, ring, count);
}

static bool answer(const em_dataset_t *dataset, char *line)
{
	em_area_query_t query = {
			.dataset = dataset, .gap_metres = em_default_policy.gap_metres};
	size_t len = strcspn(line, " ");
	em_area_match_t match;
	em_service_t service;
	em_shape_t shape;

	if(!em_service_from_name(&service, (em_slice_t){line, len}))
		return false;
	em_service_chain_make(&query.services, dataset, &service);
	read_shape(&shape, line + len);
	match = em_area_of_shape(&query, &shape);
	printf("%u %.6g %.1f\n", match.area ? match.area->feature : 0, match.share,
			match.gap_metres);
	return true;
}

int main(int count, char **arguments)
{
	em_load_options_t options = {.allocator = &em_heap,
			.scratch = &em_heap,
			.report = print_problem};
	static char line[64 * MOST_VERTICES];
	em_dataset_t *dataset;
	bool is_sound = true;

	if(count != 2)
		return 2;
	dataset = em_dataset_load(arguments[1], &options);
	putchar('\n');
	while(dataset && is_sound && fgets(line, sizeof(line), stdin))
		is_sound = answer(dataset, line);
	em_dataset_free(dataset);
	return is_sound ? 0 : 2;
}
