/* Where an HTTP URL leads, as libcurl itself will read it. */
#ifndef EM_URL_H
#define EM_URL_H

#include "engine/slice.h"

#define EM_URL_SIZE 1024

typedef struct em_origin {
	char host[256]; /* an IPv6 address keeps its brackets */
	uint16_t port;
	bool has_port; /* the URL names it */
	bool has_user;
	bool is_secure;
} em_origin_t;

/* False for anything but an http or https URL that fits EM_URL_SIZE. */
bool em_url_origin(em_origin_t *origin, em_slice_t url);

#endif
