/* sip:, sips: and tel: URIs that are safe to write into a message. */
#ifndef EM_URI_H
#define EM_URI_H

#include "engine/slice.h"

/* Room for the longest URI that is routed to, with its NUL. */
#define EM_URI_SIZE 512

typedef enum em_scheme {
	EM_SCHEME_SIP,
	EM_SCHEME_SIPS,
	EM_SCHEME_TEL
} em_scheme_t;

typedef struct em_uri {
	em_scheme_t scheme;
	em_slice_t user;	/* or a tel URI's number; escapes stay */
	em_slice_t host;	/* an IPv6 address keeps its brackets */
	uint16_t port;		/* 0 if none */
	em_slice_t params;	/* for em_param_next() */
	em_slice_t headers; /* after the question mark */
} em_uri_t;

/* Refuses spaces, quotes, angle brackets, control and non-ASCII bytes, so what
 * it accepts cannot break out of a header. Sets *uri only on success. */
bool em_uri_parse(em_uri_t *uri, em_slice_t text);

/* Whether a request can be routed to text: it parses, fits EM_URI_SIZE and
 * has no embedded headers. */
bool em_uri_is_target(em_slice_t text);

/* Whether two targets are one, so that only the first is tried. */
bool em_same_target(const char *a, const char *b);

#endif
