/* Builds a shape from the elements of one RFC 5491 geometry. */
#ifndef EM_GML_H
#define EM_GML_H

#include "engine/location/shape.h"
#include "engine/xml.h"

#define EM_GML_NAMESPACE "http://www.opengis.net/gml"
#define EM_GEOSHAPE_NAMESPACE "http://www.opengis.net/pidflo/1.0"

typedef enum em_gml_value {
	EM_GML_RADIUS,
	EM_GML_MINOR,
	EM_GML_ANGLE,
	EM_GML_OPENING,
	EM_GML_POSITION,
	EM_GML_POSITION_LIST,
	EM_GML_NOTHING
} em_gml_value_t;

typedef struct em_gml {
	em_shape_kind_t kind;
	size_t dimension;
	em_gml_value_t reading; /* what the open element holds */
	double unit;			/* its unit, in metres or degrees */
	size_t hole_depth;		/* of the interior ring that is being passed over */
	double measures[EM_GML_POSITION];
	em_buffer_t points;
	bool bad_position;
} em_gml_t;

/* False if the element is no shape. After true, pass on the elements inside
 * it, and call em_gml_end(). */
bool em_gml_begin(em_gml_t *gml, const em_xml_element_t *element);

/* As in em_xml_handler_t. */
bool em_gml_open(em_gml_t *gml, const em_xml_element_t *element);
void em_gml_close(em_gml_t *gml, size_t depth, em_slice_t text);

/* Frees what was collected. Returns NULL, or why the shape is unusable. */
const char *em_gml_end(em_gml_t *gml, em_shape_t *shape);

#endif
