/* The inside of a data set, for the routing code and the command line. It is
 * one block of memory: this header, then every table. */
#ifndef EM_MODEL_H
#define EM_MODEL_H

#include "engine/routing/decision.h"
#include "engine/uri.h"

/* A string, as an offset into the data set's text. 0 is "". */
typedef uint32_t em_text_t;

#define EM_NO_PSAP UINT32_MAX
#define EM_ANY_AREA UINT32_MAX
#define EM_ANY_CELL UINT64_MAX
#define EM_RTREE_FANOUT 8
#define EM_GRID_SIZE 16
#define EM_CIVIC_MATCHED_FIELDS 5

typedef struct em_box {
	double west, south, east, north;
} em_box_t;

typedef struct em_psap {
	em_text_t id, name;
	uint32_t first_target, target_count;
} em_psap_t;

typedef struct em_psap_target {
	em_text_t uri;
	uint32_t identity_hash;
	bool via_ibcf;
} em_psap_target_t;

/* A GeoJSON feature. Its index is its place in file order. */
typedef struct em_area {
	uint32_t psap;
	em_text_t service; /* equal services have equal offsets */
	em_text_t name, file;
	uint32_t feature; /* counted from 1 in its file */
	uint32_t first_polygon, polygon_count;
	double square_metres;
	int64_t effective, expire; /* INT64_MIN and INT64_MAX where open */
} em_area_t;

/* Closed: the last vertex repeats the first. A shell runs anticlockwise and a
 * hole clockwise. Each ring that a ray crosses leads in or out. */
typedef struct em_ring {
	uint32_t first_vertex, vertex_count;
} em_ring_t;

/* A polygon's box, cut into squares: a word for each row, a bit for each
 * column. It settles most questions without a look at the edges, which lie in
 * memory that is seldom cached. */
typedef struct em_grid {
	double columns_per_degree, rows_per_degree;
	struct {
		uint16_t border; /* an edge may reach the square */
		uint16_t inside; /* if not: whether the polygon holds it */
	} rows[EM_GRID_SIZE];
} em_grid_t;

/* A shell and its holes. Across the antimeridian, longitudes run past 180. Its
 * box is cut into bands of latitude, each listing the edges that reach it. */
typedef struct em_polygon {
	em_box_t box;
	double bands_per_degree;
	uint32_t first_band, band_count;
	uint32_t area;
	uint32_t first_ring, ring_count;
	em_grid_t grid;
} em_polygon_t;

/* A node of the packed R-tree. A leaf has no children; first is its polygon. */
typedef struct em_rtree_node {
	float west, south, east, north;
	uint32_t first, child_count;
} em_rtree_node_t;

/* Where a row of cells.csv or lines.csv leads. */
typedef struct em_place {
	uint32_t psap; /* or EM_NO_PSAP: then it has a position */
	em_text_t service;
	uint32_t line; /* in its file */
	float range;   /* metres; negative where it has no position */
	em_point_t position;
} em_place_t;

/* Sorted by em_cell_row_compare(). */
typedef struct em_cell_row {
	em_cell_t cell;
	em_place_t place;
} em_cell_row_t;

/* A row of lines.csv or civic.csv. Sorted by key, then service. */
typedef struct em_keyed_row {
	em_text_t key; /* a normalised line id, or what em_civic_key() makes */
	em_place_t place;
} em_keyed_row_t;

struct em_dataset {
	const em_allocator_t *allocator;
	em_dataset_summary_t summary; /* has the sizes of most tables */
	size_t named_psap_count, polygon_count, node_count, service_count;
	bool crosses_antimeridian;
	uint32_t civic_patterns; /* a bit for each set of fields that a rule has */

	const char *text;
	const em_text_t *services;
	const em_number_t *numbers;
	const em_psap_t *psaps;
	const em_psap_target_t *targets;
	const em_area_t *areas;
	const em_polygon_t *polygons;
	const em_ring_t *rings;
	const em_point_t *vertices;
	const uint32_t *bands; /* each one's start in band_edges, then the end */
	const uint32_t *band_edges;	  /* an edge is the index of its first vertex */
	const em_rtree_node_t *nodes; /* the root is the last */
	const em_cell_row_t *cells;
	const em_keyed_row_t *lines;
	const em_keyed_row_t *civic_rules;
};

static inline const char *em_text(const em_dataset_t *dataset, em_text_t text)
{
	return dataset->text + text;
}

/* By network, area, cell and service. */
int em_cell_row_compare(const void *a, const void *b);

/* Equal for URIs that can name the same PSAP. */
uint32_t em_identity_hash(const em_uri_t *uri);

#endif
