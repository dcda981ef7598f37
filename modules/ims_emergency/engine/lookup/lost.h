/* LoST (RFC 5222): asks which PSAP serves a location. */
#ifndef EM_LOST_H
#define EM_LOST_H

#include <time.h>

#include "engine/buffer.h"
#include "engine/location/location.h"
#include "engine/uri.h"

#define EM_LOST_NAMESPACE "urn:ietf:params:xml:ns:lost1"
#define EM_LOST_MEDIA_TYPE "application/lost+xml"
#define EM_LOST_MAX_BYTES 1048576
#define EM_LOST_MAX_URIS 4
#define EM_LOST_NAME_SIZE 128
/* Nothing tells a client that a mapping was withdrawn, so none is kept for
 * longer than this, whatever it says. */
#define EM_LOST_MAX_CACHE_SECONDS 3600

typedef struct em_mapping {
	size_t uri_count;
	char uris[EM_LOST_MAX_URIS][EM_URI_SIZE]; /* em_uri_is_target() holds */
	char name[EM_LOST_NAME_SIZE];			  /* printable; may be "" */
	time_t expires; /* not after now if it must not be cached */
} em_mapping_t;

typedef enum em_lost_outcome {
	EM_LOST_MAPPED,
	EM_LOST_REDIRECTED,
	EM_LOST_UNKNOWN_SERVICE,  /* a more general one may be known */
	EM_LOST_UNKNOWN_LOCATION, /* its other form may be known */
	EM_LOST_FAILED
} em_lost_outcome_t;

typedef struct em_lost_reply {
	em_mapping_t mapping;
	char target[256]; /* the server that a redirect names */
	em_error_t error; /* why there is no mapping; it quotes no location */
} em_lost_reply_t;

/* Write a findService request. It takes one form of a location, never both
 * (RFC 5222 12.1), and says nothing else about the caller. */
void em_lost_write_geodetic(
		em_buffer_t *request, const char *service, const em_shape_t *shape);
void em_lost_write_civic(
		em_buffer_t *request, const char *service, const em_civic_t *civic);

/* A request that shows whether a server answers, and holds no location. */
em_slice_t em_lost_probe(void);

em_lost_outcome_t em_lost_read(em_lost_reply_t *reply, em_slice_t document,
		em_slice_t charset, time_t now);

#endif
