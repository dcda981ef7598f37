/* Compares public user identities, however they are spelt. */
#ifndef EM_IDENTITY_H
#define EM_IDENTITY_H

#include "engine/uri.h"

typedef struct em_identity_key {
	size_t len;
	char text[EM_URI_SIZE];
} em_identity_key_t;

/* A global number is the same identity in a tel and a SIP URI, with or without
 * visual separators. Otherwise the user and the host count, as in RFC 3261
 * 19.1.4; a password, a port, parameters and "sips" do not. False if uri is no
 * identity. */
bool em_identity_key(em_identity_key_t *key, em_slice_t uri);

bool em_identity_same(em_slice_t a, em_slice_t b);

#endif
