/* The spatial index: a packed R-tree of polygons, each with a grid and with
 * bands of its edges. */
#include <math.h>
#include <stdlib.h>

#include "engine/routing/geometry.h"
#include "engine/routing/load/feature.h"

#define EDGES_PER_BAND 4
/* A long edge is listed in many bands. This bounds the memory that takes. */
#define MOST_LISTINGS_PER_EDGE 3
/* In degrees; a sixteenth of it is still far above a double's rounding. */
#define LEAST_SPAN 1e-9

typedef struct banding {
	const em_polygon_t *polygon;
	const em_ring_t *rings;
	const em_point_t *vertices;
} banding_t;

/* Returns the number of listings. With cursors it counts them by band, and with
 * edges it also writes them. */
static size_t list_edges(
		const banding_t *work, uint32_t *cursors, uint32_t *edges)
{
	size_t listings = 0;

	for(size_t r = 0; r < work->polygon->ring_count; r++) {
		uint32_t first = work->rings[r].first_vertex;
		uint32_t from = em_band_at(work->polygon, work->vertices[first].lat),
				 to;

		for(uint32_t edge = first;
				edge + 1 < first + work->rings[r].vertex_count;
				edge++, from = to) {
			uint32_t low, high;

			to = em_band_at(work->polygon, work->vertices[edge + 1].lat);
			low = from < to ? from : to;
			high = from < to ? to : from;
			listings += high - low + 1;
			for(uint32_t band = low; cursors && band <= high; band++) {
				if(edges)
					edges[cursors[band]] = edge;
				cursors[band]++;
			}
		}
	}
	return listings;
}

static size_t choose_band_count(const banding_t *work, em_polygon_t *polygon)
{
	const em_ring_t *last = &work->rings[polygon->ring_count - 1];
	size_t edges =
			last->first_vertex + last->vertex_count - work->rings->first_vertex;
	double height = polygon->box.north - polygon->box.south;
	size_t listings;

	polygon->band_count = (uint32_t)(edges / EDGES_PER_BAND + 1);
	for(;; polygon->band_count /= 2) {
		polygon->bands_per_degree =
				polygon->band_count / fmax(height, LEAST_SPAN);
		listings = list_edges(work, NULL, NULL);
		if(listings <= edges * MOST_LISTINGS_PER_EDGE)
			return listings;
	}
}

static void build_bands(em_loader_t *loader, em_polygon_t *polygon)
{
	em_vector_t *bands = &loader->tables[EM_TABLE_BANDS];
	em_vector_t *edges = &loader->tables[EM_TABLE_BAND_EDGES];
	banding_t work = {polygon,
			EM_ITEMS(loader, EM_TABLE_RINGS, em_ring_t) + polygon->first_ring,
			EM_ITEMS(loader, EM_TABLE_VERTICES, em_point_t)};
	size_t listings = choose_band_count(&work, polygon);
	uint32_t next = (uint32_t)edges->count, *starts;

	polygon->first_band = (uint32_t)bands->count;
	starts = em_load_grow(loader, bands, polygon->band_count + 1);
	if(!em_load_grow(loader, edges, listings))
		return;
	/* Each band's cursor sits one place up, so that writing its edges leaves
	 * the start of the next band there. */
	starts[0] = next;
	list_edges(&work, starts + 1, NULL);
	for(uint32_t band = 1; band <= polygon->band_count; band++) {
		uint32_t count = starts[band];

		starts[band] = next;
		next += count;
	}
	list_edges(&work, starts + 1, edges->items);
}

static void mark_border(
		em_polygon_t *polygon, const em_point_t *ring, size_t count)
{
	for(size_t i = 0; i + 1 < count; i++) {
		em_box_t box = em_box_of(ring + i, 2);
		em_squares_t squares = em_squares_at(polygon, &box);

		for(uint32_t row = squares.first_row; row <= squares.last_row; row++)
			polygon->grid.rows[row].border |= squares.columns;
	}
}

/* Neighbours that no edge reaches are alike, so only the first is looked up. */
static void mark_inside(
		const em_dataset_t *tables, em_polygon_t *polygon, uint32_t row)
{
	em_grid_t *grid = &polygon->grid;
	unsigned clear = ~grid->rows[row].border;
	bool is_inside = false;

	for(uint32_t column = 0, bit = 1; column < EM_GRID_SIZE;
			column++, bit <<= 1) {
		if(!(clear & bit))
			continue;
		if(!(clear & bit >> 1))
			is_inside = em_edges_enclose(tables, polygon,
					(em_point_t){
							polygon->box.west
									+ (column + 0.5) / grid->columns_per_degree,
							polygon->box.south
									+ (row + 0.5) / grid->rows_per_degree});
		grid->rows[row].inside |= is_inside ? bit : 0;
	}
}

static void build_grid(const em_loader_t *loader, em_polygon_t *polygon)
{
	const em_dataset_t tables = {
			.rings = EM_ITEMS(loader, EM_TABLE_RINGS, em_ring_t),
			.vertices = EM_ITEMS(loader, EM_TABLE_VERTICES, em_point_t),
			.bands = EM_ITEMS(loader, EM_TABLE_BANDS, uint32_t),
			.band_edges = EM_ITEMS(loader, EM_TABLE_BAND_EDGES, uint32_t)};
	const em_ring_t *rings = tables.rings + polygon->first_ring;
	const em_box_t *box = &polygon->box;

	polygon->grid.columns_per_degree =
			EM_GRID_SIZE / fmax(box->east - box->west, LEAST_SPAN);
	polygon->grid.rows_per_degree =
			EM_GRID_SIZE / fmax(box->north - box->south, LEAST_SPAN);
	for(size_t i = 0; i < polygon->ring_count; i++)
		mark_border(polygon, tables.vertices + rings[i].first_vertex,
				rings[i].vertex_count);
	for(uint32_t row = 0; row < EM_GRID_SIZE; row++)
		mark_inside(&tables, polygon, row);
}

static int by_longitude(const void *a, const void *b)
{
	const em_rtree_node_t *left = a, *right = b;
	float difference = (left->west + left->east) - (right->west + right->east);

	return (difference > 0) - (difference < 0);
}

static int by_latitude(const void *a, const void *b)
{
	const em_rtree_node_t *left = a, *right = b;
	float difference =
			(left->south + left->north) - (right->south + right->north);

	return (difference > 0) - (difference < 0);
}

/* Sort-Tile-Recursive: afterwards each run of nodes lies close together. */
static void tile(em_rtree_node_t *nodes, size_t count)
{
	size_t column = (size_t)ceil(sqrt((double)count / EM_RTREE_FANOUT))
					* EM_RTREE_FANOUT;

	qsort(nodes, count, sizeof(*nodes), by_longitude);
	for(size_t i = 0; i < count; i += column)
		qsort(nodes + i, count - i < column ? count - i : column,
				sizeof(*nodes), by_latitude);
}

static void add_parent(em_loader_t *loader, size_t first, size_t count)
{
	em_rtree_node_t *parent = em_load_add(loader, EM_TABLE_NODES);
	const em_rtree_node_t *child =
			EM_ITEMS(loader, EM_TABLE_NODES, em_rtree_node_t) + first;

	if(!parent)
		return;
	*parent = *child;
	parent->first = (uint32_t)first;
	parent->child_count = (uint32_t)count;
	for(size_t i = 1; i < count; i++) {
		parent->west = fminf(parent->west, child[i].west);
		parent->south = fminf(parent->south, child[i].south);
		parent->east = fmaxf(parent->east, child[i].east);
		parent->north = fmaxf(parent->north, child[i].north);
	}
}

static void add_leaf(em_loader_t *loader, const em_box_t *box, size_t polygon)
{
	em_rtree_node_t *leaf = em_load_add(loader, EM_TABLE_NODES);

	/* Rounded outward. */
	if(leaf)
		*leaf = (em_rtree_node_t){nextafterf((float)box->west, -INFINITY),
				nextafterf((float)box->south, -INFINITY),
				nextafterf((float)box->east, INFINITY),
				nextafterf((float)box->north, INFINITY), (uint32_t)polygon, 0};
}

void em_polygons_index(em_loader_t *loader)
{
	em_polygon_t *polygons = EM_ITEMS(loader, EM_TABLE_POLYGONS, em_polygon_t);
	const em_vector_t *nodes = &loader->tables[EM_TABLE_NODES];

	for(size_t i = 0; i < loader->tables[EM_TABLE_POLYGONS].count; i++) {
		build_bands(loader, &polygons[i]);
		if(loader->out_of_memory)
			return;
		build_grid(loader, &polygons[i]);
		add_leaf(loader, &polygons[i].box, i);
	}
	for(size_t start = 0, end = nodes->count;
			end - start > 1 && !loader->out_of_memory;
			start = end, end = nodes->count) {
		tile((em_rtree_node_t *)nodes->items + start, end - start);
		for(size_t i = start; i < end; i += EM_RTREE_FANOUT)
			add_parent(loader, i,
					end - i < EM_RTREE_FANOUT ? end - i : EM_RTREE_FANOUT);
	}
}
