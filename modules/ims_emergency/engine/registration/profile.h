/* The implicit registration set in an HSS's user profile (TS 29.228 annex E).
 */
#ifndef EM_PROFILE_H
#define EM_PROFILE_H

#include "engine/buffer.h"
#include "engine/error.h"

/* URIs separated by spaces, in the profile's order. Start from the two
 * allocators, and free both buffers whatever the outcome. */
typedef struct em_profile {
	em_buffer_t identities;
	em_buffer_t barred_identities;
	size_t left_out; /* not a URI, or past EM_MAX_FIELD_BYTES */
} em_profile_t;

/* False if the document is broken or names no identity. */
bool em_profile_read(em_profile_t *profile, em_slice_t xml, em_error_t *error);

#endif
