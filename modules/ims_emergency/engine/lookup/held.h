/* Dereferences a location URI with HELD (RFC 5985, RFC 6753). */
#ifndef EM_HELD_H
#define EM_HELD_H

#include "engine/location/location.h"

#define EM_HELD_MEDIA_TYPE "application/held+xml"

/* The same for every caller: the URI that it is sent to says who is meant. */
em_slice_t em_held_request(void);

/* Reads a locationResponse or a bare PIDF-LO. False, with the cause, if it
 * holds no usable location. */
bool em_held_read(em_position_t *position, em_slice_t document,
		em_slice_t charset, em_error_t *error);

#endif
