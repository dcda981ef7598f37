/* The order of the sources, and their names. */
#include "engine/routing/decision.h"

const em_policy_t em_default_policy = {
		.order = {EM_SOURCE_GEODETIC, EM_SOURCE_CIVIC, EM_SOURCE_CELL,
				EM_SOURCE_LINE},
		.order_count = 4,
		.coarse_metres = 10000,
		.gap_metres = 500};

const char *em_source_name(em_source_t source)
{
	static const char *const names[EM_SOURCE_COUNT] = {
			"geodetic", "civic", "cell", "line", "lost", "lrf", "default"};

	return names[source];
}

bool em_policy_set_order(
		em_policy_t *policy, em_slice_t list, em_error_t *error)
{
	em_policy_t changed = *policy;
	unsigned seen = 0;
	em_slice_t name;

	changed.order_count = 0;
	while(em_list_next(&name, &list, ',')) {
		em_source_t source = EM_SOURCE_GEODETIC;

		while(source <= EM_SOURCE_LINE
				&& !em_slice_is(name, em_source_name(source)))
			source++;
		if(source > EM_SOURCE_LINE)
			return em_fail(error,
					"\"%.*s\" is not geodetic, civic, cell or line",
					EM_FMT(name));
		if(seen >> source & 1)
			return em_fail(error, "\"%.*s\" is listed twice", EM_FMT(name));
		seen |= 1U << source;
		changed.order[changed.order_count++] = source;
	}
	if(!changed.order_count)
		return em_fail(error, "the list is empty");
	*policy = changed;
	return true;
}
