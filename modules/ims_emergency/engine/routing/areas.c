#include "engine/routing/areas.h"

#include <math.h>

#include "engine/routing/geometry.h"
#include "engine/routing/overlap.h"

/* Of the polygons that a shape may touch, the most promising are measured. */
#define MOST_CANDIDATES 128
#define EDGE_BUDGET 400000
/* Shares and distances this close count as equal, so that rounding does not
 * decide what the order of preference should. */
#define SAME_SHARE 1e-6
#define SAME_METRES 0.01
/* Only rounding gives less: an island can be a tiny part of a vague shape. */
#define NO_SHARE 1e-12

typedef struct candidate {
	const em_polygon_t *polygon;
	double shift;
	double promise; /* how much of the polygon's box the shape's box covers */
} candidate_t;

typedef struct search {
	const em_area_query_t *query;
	em_box_t box; /* as moved by shift */
	double shift;
	const em_area_t *best;
	size_t count;
	candidate_t *candidates;
} search_t;

typedef struct tally {
	size_t count;
	em_area_match_t areas[MOST_CANDIDATES];
} tally_t;

static const em_area_t *area_of(
		const em_area_query_t *query, const em_polygon_t *polygon)
{
	return &query->dataset->areas[polygon->area];
}

static size_t level_of(const em_area_query_t *query, const em_area_t *area)
{
	return em_service_level(&query->services, area->service);
}

static bool applies(const em_area_query_t *query, const em_area_t *area)
{
	return level_of(query, area) < query->services.count
		   && area->effective <= query->now && query->now < area->expire;
}

/* The more specific service, then the smaller area, then file order. */
static bool is_preferred(const em_area_query_t *query, const em_area_t *area,
		const em_area_t *rival)
{
	if(!rival)
		return true;
	if(area->service != rival->service)
		return level_of(query, area) < level_of(query, rival);
	if(fabs(area->square_metres - rival->square_metres)
			> area->square_metres * 1e-9)
		return area->square_metres < rival->square_metres;
	return area < rival;
}

/* Looks again a turn of the globe away where the box, or the data, reaches the
 * antimeridian. */
static void search_around(
		search_t *search, em_box_t box, em_polygon_visitor_t visit)
{
	const em_dataset_t *dataset = search->query->dataset;

	for(int turn = -1; turn <= 1; turn++) {
		if((turn < 0 && box.east < 180)
				|| (turn > 0 && box.west > -180
						&& !(dataset->crosses_antimeridian && box.west < 0)))
			continue;
		search->shift = turn * 360.0;
		search->box = (em_box_t){box.west + search->shift, box.south,
				box.east + search->shift, box.north};
		em_polygons_near(dataset, &search->box, visit, search);
	}
}

static void try_point(const em_polygon_t *polygon, void *context)
{
	search_t *search = context;
	const em_area_t *area = area_of(search->query, polygon);

	if(applies(search->query, area)
			&& is_preferred(search->query, area, search->best)
			&& em_polygon_holds(search->query->dataset, polygon,
					(em_point_t){search->box.west, search->box.south}))
		search->best = area;
}

const em_area_t *em_area_holding(const em_area_query_t *query, em_point_t point)
{
	search_t search = {.query = query};

	search_around(&search, em_box_of(&point, 1), try_point);
	return search.best;
}

/* Keeps the candidates sorted, the most promising first. */
static void collect(const em_polygon_t *polygon, void *context)
{
	search_t *search = context;
	const em_box_t *a = &polygon->box, *b = &search->box;
	candidate_t candidate = {polygon, search->shift,
			(fmin(a->east, b->east) - fmax(a->west, b->west))
					* (fmin(a->north, b->north) - fmax(a->south, b->south))};
	size_t at = search->count;

	if(at == MOST_CANDIDATES
			&& candidate.promise <= search->candidates[--at].promise)
		return;
	if(!applies(search->query, area_of(search->query, polygon)))
		return;
	search->count = at + 1;
	for(; at && search->candidates[at - 1].promise < candidate.promise; at--)
		search->candidates[at] = search->candidates[at - 1];
	search->candidates[at] = candidate;
}

static em_area_match_t nearest_area(
		const em_area_query_t *query, const em_point_t *ring, size_t count)
{
	candidate_t candidates[MOST_CANDIDATES];
	search_t search = {.query = query, .candidates = candidates};
	em_area_match_t best = {.gap_metres = query->gap_metres};
	em_point_t moved[EM_SHAPE_MAX_VERTICES];
	long budget = EDGE_BUDGET;

	search_around(&search,
			em_box_grown(em_box_of(ring, count), query->gap_metres), collect);
	for(const candidate_t *at = candidates; at < candidates + search.count;
			at++) {
		const em_area_t *area = area_of(query, at->polygon);
		double metres;

		for(size_t i = 0; i < count; i++)
			moved[i] = (em_point_t){ring[i].lon + at->shift, ring[i].lat};
		metres = em_border_distance(query->dataset, at->polygon, moved, count,
				best.gap_metres + SAME_METRES, &budget);
		if(metres < best.gap_metres - SAME_METRES
				|| (metres <= best.gap_metres + (best.area ? SAME_METRES : 0)
						&& is_preferred(query, area, best.area)))
			best = (em_area_match_t){area, 0, metres};
	}
	return best;
}

static em_area_match_t area_of_point(
		const em_area_query_t *query, em_point_t point)
{
	const em_area_t *area = em_area_holding(query, point);

	return area ? (em_area_match_t){area, 1, 0}
				: nearest_area(query, &point, 1);
}

static void add_share(tally_t *tally, const em_area_t *area, double share)
{
	size_t at = 0;

	if(share <= NO_SHARE)
		return;
	while(at < tally->count && tally->areas[at].area != area)
		at++;
	if(at == tally->count)
		tally->areas[tally->count++] = (em_area_match_t){area, 0, 0};
	tally->areas[at].share = fmin(1, tally->areas[at].share + share);
}

/* An area that holds half of the shape comes first. Failing that, the largest
 * share wins among the areas of the most general service (RFC 7459). */
static bool beats(const em_area_query_t *query, const em_area_match_t *match,
		const em_area_match_t *rival)
{
	bool holds_half = match->share >= 0.5 - SAME_SHARE;

	if(!rival->area || holds_half != (rival->share >= 0.5 - SAME_SHARE))
		return !rival->area || holds_half;
	if(!holds_half && match->area->service != rival->area->service)
		return level_of(query, match->area) > level_of(query, rival->area);
	if(!holds_half
			&& fabs(match->share - rival->share) > SAME_SHARE * match->share)
		return match->share > rival->share;
	return is_preferred(query, match->area, rival->area);
}

/* Settles the candidates whose border stays clear of the shape's box, and keeps
 * the others. Most shapes need nothing more. */
static void settle_clear_cases(
		search_t *search, tally_t *tally, const em_box_t *box)
{
	const em_dataset_t *dataset = search->query->dataset;
	size_t kept = 0;

	for(size_t i = 0; i < search->count; i++) {
		const candidate_t *at = &search->candidates[i];
		em_box_t moved = {box->west + at->shift, box->south,
				box->east + at->shift, box->north};

		if(em_border_may_cross(dataset, at->polygon, &moved))
			search->candidates[kept++] = *at;
		else if(em_polygon_holds(dataset, at->polygon,
						(em_point_t){moved.west, moved.south}))
			add_share(tally, area_of(search->query, at->polygon), 1);
	}
	search->count = kept;
}

static em_area_match_t best_of(
		const em_area_query_t *query, const tally_t *tally)
{
	em_area_match_t best = {0};

	for(size_t i = 0; i < tally->count; i++)
		if(beats(query, &tally->areas[i], &best))
			best = tally->areas[i];
	return best;
}

static em_box_t box_around(const em_shape_t *shape)
{
	em_point_t ring[EM_SHAPE_MAX_VERTICES];

	if(shape->kind == EM_SHAPE_CIRCLE)
		return em_box_grown(em_box_of(&shape->origin, 1), shape->radius);
	return em_box_of(ring, em_shape_outline(ring, shape));
}

static em_area_match_t area_of_extent(
		const em_area_query_t *query, const em_shape_t *shape)
{
	candidate_t candidates[MOST_CANDIDATES];
	search_t search = {.query = query, .candidates = candidates};
	em_box_t box = box_around(shape);
	long budget = EDGE_BUDGET;
	em_outline_t outline;
	tally_t tally;

	tally.count = 0;
	search_around(&search, box, collect);
	settle_clear_cases(&search, &tally, &box);
	if(!search.count && tally.count)
		return best_of(query, &tally);

	em_outline_make(&outline, shape);
	if(!(outline.size > 0))
		return area_of_point(query, em_shape_centre(shape));
	for(const candidate_t *at = candidates; at < candidates + search.count;
			at++)
		add_share(&tally, area_of(query, at->polygon),
				em_outline_share(&outline, at->shift, query->dataset,
						at->polygon, &budget));
	return tally.count ? best_of(query, &tally)
					   : nearest_area(query, outline.ring, outline.count);
}

em_area_match_t em_area_of_shape(
		const em_area_query_t *query, const em_shape_t *shape)
{
	return shape->kind == EM_SHAPE_POINT ? area_of_point(query, shape->origin)
										 : area_of_extent(query, shape);
}
