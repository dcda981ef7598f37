/* The identities that a P-CSCF asserts for a registered caller (TS 24.229
 * 5.2.6.3.1, 5.2.10.4). */
#ifndef EM_ASSERTED_H
#define EM_ASSERTED_H

#include "engine/slice.h"

typedef struct em_asserted {
	size_t count;
	em_slice_t uris[2];
} em_asserted_t;

/* Chooses from the implicit set: its URIs in angle brackets, separated by
 * commas, the default one first. The result points into the set, so nothing
 * that the caller wrote is ever asserted. */
em_asserted_t em_asserted_choose(em_slice_t implicit_set, em_slice_t headers);

#endif
