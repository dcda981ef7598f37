/* Finds parts in a body, through nested multiparts, and allocates nothing. */
#ifndef EM_MIME_H
#define EM_MIME_H

#include "engine/header.h"

#define EM_MIME_MAX_PARTS 64
#define EM_MIME_MAX_DEPTH 8 /* multiparts inside each other */

typedef struct em_part {
	em_slice_t type;	/* "application/sdp", without parameters */
	em_slice_t charset; /* may be empty */
	em_slice_t id;		/* Content-ID, without angle brackets */
	em_slice_t body;
	em_slice_t whole; /* from its delimiter up to the next; empty if the part
						 is the message's whole body */
} em_part_t;

/* Return false to stop the walk. */
typedef bool (*em_part_visitor_t)(const em_part_t *part, void *context);

/* Visits each leaf part in order; a body that is no multipart is one part.
 * False if a limit on parts or nesting hid some. */
bool em_mime_walk(
		const em_message_t *message, em_part_visitor_t visit, void *context);

/* Finds the first part of a media type. Sets *part only on success. */
bool em_mime_find(
		em_part_t *part, const em_message_t *message, const char *type);

#endif
