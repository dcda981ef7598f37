/* The targets of a 3xx response, as an LRF sends them (TS 24.229 5.11.3). */
#ifndef EM_REDIRECT_H
#define EM_REDIRECT_H

#include "engine/buffer.h"
#include "engine/header.h"

#define EM_REDIRECT_MAX_TARGETS 8

/* Its slices point into the response. */
typedef struct em_redirect_target {
	em_slice_t uri;		/* em_uri_is_target() holds */
	em_slice_t headers; /* what was embedded after the '?', still escaped */
	unsigned q;			/* in thousandths; 1000 if it has none */
} em_redirect_target_t;

/* Highest q first, then as received. */
typedef struct em_redirect {
	size_t count;
	size_t unusable; /* Contacts that cannot be routed to */
	em_redirect_target_t targets[EM_REDIRECT_MAX_TARGETS];
} em_redirect_t;

/* Reads the Contacts of a header block. False if none is usable. */
bool em_redirect_read(em_redirect_t *redirect, em_slice_t headers);

/* Adds the unescaped value of an embedded header to *value; the values of a
 * repeated one are joined by commas. A value with a control character is left
 * out, and so is a P-Asserted-Identity or Geolocation that is no list of URIs,
 * so the result is safe in a header. False if nothing was added. */
bool em_redirect_header(em_buffer_t *value, const em_redirect_target_t *target,
		const char *name);

#endif
