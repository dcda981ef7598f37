/* The numbers in a GML shape, in the notations that peers use. */
#ifndef EM_COORDINATES_H
#define EM_COORDINATES_H

#include "engine/buffer.h"
#include "engine/location/shape.h"

/* Reads a number, with a decimal point or a decimal comma. */
bool em_measure_parse(double *value, em_slice_t text);

/* Reads latitude, longitude and perhaps a height, as decimals or in RFC 4119's
 * degrees, minutes and seconds. Sets *point only if they are in range. */
bool em_point_parse(em_point_t *point, em_slice_t text);

/* Adds a list of positions to ring, an array of em_point_t. dimension is the
 * declared count of numbers in each, 2 or 3; the numbers may overrule it. */
bool em_point_list_parse(em_buffer_t *ring, em_slice_t text, size_t dimension);

#endif
