/* Walks SIP and MIME headers in place. It forgives what a strict parser would
 * refuse, since a malformed header must never cost the call. */
#ifndef EM_HEADER_H
#define EM_HEADER_H

#include "engine/slice.h"

/* A SIP message or a MIME part. */
typedef struct em_message {
	em_slice_t headers;
	em_slice_t body;
} em_message_t;

typedef struct em_header {
	em_slice_t name;
	em_slice_t value; /* trimmed; line folds stay and count as spaces */
	em_slice_t whole; /* from the name through the line end */
} em_header_t;

typedef struct em_param {
	em_slice_t name;
	em_slice_t value; /* without its quotes; empty for a flag */
	em_slice_t whole; /* without the semicolon */
} em_param_t;

/* A name-addr or addr-spec with its header parameters. */
typedef struct em_address {
	em_slice_t uri;
	em_slice_t params; /* for em_param_next() */
} em_address_t;

/* The comma-separated values of all headers of one name. Start from
 * {.headers = ..., .name = ...}. */
typedef struct em_values {
	em_slice_t headers;
	const char *name;
	em_slice_t list;
} em_values_t;

/* Splits at the first empty line. CRLF and bare LF both end a line. */
em_message_t em_message_split(em_slice_t bytes);

/* Takes the next header off *headers, passing over lines that hold none. */
bool em_header_next(em_header_t *header, em_slice_t *headers);

/* Tests the name in any case, and in its compact form. */
bool em_header_is(const em_header_t *header, const char *name);

/* Takes the next header of that name off *headers, with all before it. */
bool em_header_find(em_header_t *header, em_slice_t *headers, const char *name);

/* The first such header's value; s is NULL if there is none. */
em_slice_t em_header_value(em_slice_t headers, const char *name);

bool em_values_next(em_slice_t *value, em_values_t *values);

/* Takes the next non-empty item off *list, trimmed. A separator between
 * quotes or angle brackets separates nothing. */
bool em_list_next(em_slice_t *item, em_slice_t *list, char separator);

/* Takes the next parameter off a list separated by semicolons. */
bool em_param_next(em_param_t *param, em_slice_t *params);

/* Finds a parameter by name, in any case. value may be NULL. */
bool em_param_find(em_slice_t *value, em_slice_t params, const char *name);

/* Sets *address only on success. */
bool em_address_parse(em_address_t *address, em_slice_t value);

#endif
