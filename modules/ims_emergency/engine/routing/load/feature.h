/* A GeoJSON feature as it was written, and its way into the data set. */
#ifndef EM_FEATURE_H
#define EM_FEATURE_H

#include "engine/routing/load/loader.h"

typedef enum em_property {
	EM_PROPERTY_PSAP,
	EM_PROPERTY_SERVICE_URI,
	EM_PROPERTY_SERVICE,
	EM_PROPERTY_SERVICE_URN,
	EM_PROPERTY_DISPLAY_NAME,
	EM_PROPERTY_NAME,
	EM_PROPERTY_EFFECTIVE,
	EM_PROPERTY_EXPIRE,
	EM_PROPERTY_COUNT
} em_property_t;

typedef struct em_written_ring {
	size_t first, count; /* of its positions */
	bool is_shell;
} em_written_ring_t;

typedef struct em_feature {
	char properties[EM_PROPERTY_COUNT][EM_URI_SIZE]; /* "" where absent */
	unsigned unreadable; /* a bit for each that is too long or no text */
	char misspelt[EM_PROPERTY_COUNT][16]; /* a name that is nearly its name */
	const char *geometry_fault;			  /* or NULL */
	em_vector_t positions;				  /* of em_point_t */
	em_vector_t rings;					  /* of em_written_ring_t */
} em_feature_t;

void em_feature_clear(em_feature_t *feature);

/* By its name in any case. EM_PROPERTY_COUNT for one that is not read. */
em_property_t em_feature_property(em_feature_t *feature, em_slice_t name);

/* Warns unless a crs member names WGS 84, or a datum within metres of it. */
void em_check_crs(em_loader_t *loader, em_slice_t name);

/* Adds it as an area, or reports why not. Its positions are changed. */
void em_feature_add(em_loader_t *loader, em_feature_t *feature);

/* Adds the polygons of a feature to an area, and warns of flawed rings. */
void em_polygons_add(
		em_loader_t *loader, em_area_t *area, em_feature_t *feature);

/* Builds the edge bands and the R-tree, once all areas are in. */
void em_polygons_index(em_loader_t *loader);

#endif
