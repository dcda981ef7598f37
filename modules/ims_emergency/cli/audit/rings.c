/* Rings that cross or touch themselves, and holes that are not in place. */
#include <math.h>
#include <stdlib.h>

#include "cli/audit/audit.h"
#include "cli/words.h"
#include "engine/routing/geometry.h"

typedef enum contact {
	APART,
	TOUCH, /* in one point */
	ALONG,
	CROSS
} contact_t;

typedef enum flaw_kind {
	SOUND,
	SELF_TOUCH,
	SHARED_EDGE,
	HOLE_IN_HOLE,
	HOLE_OUTSIDE,
	RINGS_CROSS,
	SELF_CROSS
} flaw_kind_t;

/* A ring is reported once, for its worst. */
typedef struct flaw {
	flaw_kind_t kind;
	em_point_t at;
} flaw_t;

typedef struct span {
	double west, east;
	uint32_t edge;
} span_t;

typedef struct inspection {
	const em_dataset_t *dataset;
	const em_polygon_t *polygon;
	const em_ring_t *rings;
	em_vector_t spans, flaws;
} inspection_t;

static const char *const flaw_words[] = {[SELF_TOUCH] = "a ring touches itself",
		[SHARED_EDGE] = "a hole runs along another ring",
		[HOLE_IN_HOLE] = "a hole lies in another hole",
		[HOLE_OUTSIDE] = "a hole lies outside its shell",
		[RINGS_CROSS] = "a hole crosses another ring",
		[SELF_CROSS] = "a ring crosses itself"};

static size_t ring_of(const inspection_t *inspection, uint32_t edge)
{
	size_t low = 0, high = inspection->polygon->ring_count;

	while(high - low > 1) {
		size_t middle = (low + high) / 2;

		if(inspection->rings[middle].first_vertex <= edge)
			low = middle;
		else
			high = middle;
	}
	return low;
}

static void record(
		inspection_t *inspection, size_t ring, flaw_kind_t kind, em_point_t at)
{
	flaw_t *flaw = (flaw_t *)inspection->flaws.items + ring;

	if(kind > flaw->kind)
		*flaw = (flaw_t){kind, at};
}

static bool lies_on(const em_point_t *edge, em_point_t point)
{
	em_box_t box = em_box_of(edge, 2), spot = em_box_of(&point, 1);

	return em_boxes_meet(&box, &spot) && !em_side_of(edge[0], edge[1], point);
}

static bool straddles(const em_point_t *line, const em_point_t *edge)
{
	return em_side_of(line[0], line[1], edge[0])
				   * em_side_of(line[0], line[1], edge[1])
		   < 0;
}

static em_point_t crossing_of(const em_point_t *a, const em_point_t *b)
{
	double ax = a[1].lon - a->lon, ay = a[1].lat - a->lat;
	double bx = b[1].lon - b->lon, by = b[1].lat - b->lat;
	double divisor = ax * by - ay * bx;
	double dividend = (b->lon - a->lon) * by - (b->lat - a->lat) * bx;
	double along = divisor != 0 ? fmin(1, fmax(0, dividend / divisor)) : 0;

	return (em_point_t){a->lon + along * ax, a->lat + along * ay};
}

static contact_t contact_of(
		em_point_t *at, const em_point_t *a, const em_point_t *b)
{
	const em_point_t ends[] = {a[0], a[1], b[0], b[1]};
	contact_t contact = APART;

	for(size_t i = 0; i < EM_COUNT(ends); i++) {
		if(!lies_on(i < 2 ? b : a, ends[i]))
			continue;
		if(contact == TOUCH
				&& (at->lon != ends[i].lon || at->lat != ends[i].lat))
			return ALONG;
		contact = TOUCH;
		*at = ends[i];
	}
	if(contact == TOUCH || !straddles(a, b) || !straddles(b, a))
		return contact;
	*at = crossing_of(a, b);
	return CROSS;
}

/* Edges that follow each other meet in a vertex, and can only be flawed by
 * turning straight back. */
static bool doubles_back(em_point_t from, em_point_t corner, em_point_t to)
{
	return (from.lon - corner.lon) * (to.lon - corner.lon)
						   + (from.lat - corner.lat) * (to.lat - corner.lat)
				   > 0
		   && !em_side_of(from, corner, to);
}

static void compare_edges(
		inspection_t *inspection, uint32_t first, uint32_t second)
{
	const em_point_t *a = &inspection->dataset->vertices[first];
	const em_point_t *b = &inspection->dataset->vertices[second];
	contact_t contact;
	em_point_t at = *a;
	size_t ring;

	if(second == first + 1 && !doubles_back(a[0], a[1], b[1]))
		return;
	contact = contact_of(&at, a, b);
	if(contact == APART)
		return;
	ring = ring_of(inspection, second);
	if(first < inspection->rings[ring].first_vertex) {
		/* Two rings may touch in a point. */
		if(contact != TOUCH)
			record(inspection, ring,
					contact == CROSS ? RINGS_CROSS : SHARED_EDGE, at);
	} else if(contact != TOUCH
			  || second - first != inspection->rings[ring].vertex_count - 2) {
		record(inspection, ring, contact == CROSS ? SELF_CROSS : SELF_TOUCH,
				at);
	}
}

static int by_west(const void *a, const void *b)
{
	const span_t *left = a, *right = b;

	return (left->west > right->west) - (left->west < right->west);
}

/* Edges that meet share a band, and overlap from west to east. */
static void sweep_band(inspection_t *inspection, uint32_t band)
{
	const em_dataset_t *dataset = inspection->dataset;
	const uint32_t *start =
			dataset->bands + inspection->polygon->first_band + band;
	span_t *spans, *end;

	inspection->spans.count = 0;
	for(uint32_t i = start[0]; i < start[1]; i++) {
		uint32_t edge = dataset->band_edges[i];
		em_box_t box = em_box_of(&dataset->vertices[edge], 2);

		em_list_add(&inspection->spans, &(span_t){box.west, box.east, edge});
	}
	spans = inspection->spans.items;
	if(!spans)
		return;
	end = spans + inspection->spans.count;
	qsort(spans, inspection->spans.count, sizeof(*spans), by_west);
	for(const span_t *a = spans; a < end; a++)
		for(const span_t *b = a + 1; b < end && b->west <= a->east; b++)
			compare_edges(inspection, a->edge < b->edge ? a->edge : b->edge,
					a->edge < b->edge ? b->edge : a->edge);
}

/* Judges a hole by one of its vertices; one on another ring says nothing. */
static flaw_kind_t placement_of(
		const inspection_t *inspection, size_t hole, em_point_t point)
{
	em_edges_t edges = em_edges_between(
			inspection->dataset, inspection->polygon, point.lat, point.lat);
	bool in_shell = false, in_hole = false;

	for(; edges.next < edges.end; edges.next++) {
		const em_point_t *edge = &inspection->dataset->vertices[*edges.next];
		size_t ring = ring_of(inspection, *edges.next);

		if(ring == hole)
			continue;
		if(lies_on(edge, point))
			return SOUND;
		if((edge[0].lat > point.lat) != (edge[1].lat > point.lat)
				&& (em_side_of(edge[0], edge[1], point) > 0)
						   == (edge[0].lat < edge[1].lat))
			*(ring ? &in_hole : &in_shell) ^= true;
	}
	if(!in_shell)
		return HOLE_OUTSIDE;
	return in_hole ? HOLE_IN_HOLE : SOUND;
}

static void inspect_hole(inspection_t *inspection, size_t hole)
{
	const em_ring_t *ring = &inspection->rings[hole];
	const em_point_t *points =
			&inspection->dataset->vertices[ring->first_vertex];

	for(size_t i = 0; i + 1 < ring->vertex_count; i++)
		record(inspection, hole, placement_of(inspection, hole, points[i]),
				points[i]);
}

static void inspect(inspection_t *inspection, const em_polygon_t *polygon)
{
	inspection->polygon = polygon;
	inspection->rings = &inspection->dataset->rings[polygon->first_ring];
	inspection->flaws.count = 0;
	for(size_t ring = 0; ring < polygon->ring_count; ring++)
		em_list_add(&inspection->flaws, &(flaw_t){.kind = SOUND});
	for(uint32_t band = 0; band < polygon->band_count; band++)
		sweep_band(inspection, band);
	for(size_t hole = 1; hole < polygon->ring_count; hole++)
		inspect_hole(inspection, hole);
}

static void report(em_findings_t *findings, const inspection_t *inspection)
{
	const em_dataset_t *dataset = inspection->dataset;
	const em_area_t *area = &dataset->areas[inspection->polygon->area];
	const flaw_t *flaws = inspection->flaws.items;

	for(size_t i = 0; i < inspection->flaws.count; i++)
		if(flaws[i].kind != SOUND)
			em_findings_add(findings, EM_LEVEL_WARNING, &flaws[i].at,
					"%s: %s at %s", em_area_words(dataset, area).s,
					flaw_words[flaws[i].kind], em_point_words(flaws[i].at).s);
}

void em_audit_rings(em_findings_t *findings, const em_dataset_t *dataset)
{
	inspection_t inspection = {.dataset = dataset,
			.spans = EM_LIST(span_t),
			.flaws = EM_LIST(flaw_t)};

	for(size_t i = 0; i < dataset->polygon_count; i++) {
		em_progress(
				"Checking rings", (double)i / (double)dataset->polygon_count);
		inspect(&inspection, &dataset->polygons[i]);
		report(findings, &inspection);
	}
	em_vector_free(&inspection.spans);
	em_vector_free(&inspection.flaws);
}
