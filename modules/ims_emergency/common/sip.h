/* The bridge between Kamailio's messages and the engine's slices. */
#ifndef EM_SIP_H
#define EM_SIP_H

#include "core/parser/msg_parser.h"

#include "engine/allocator.h"
#include "engine/header.h"

/* Kamailio's shared memory. */
extern const em_allocator_t em_shm;

static inline em_slice_t em_from_str(str text)
{
	return (em_slice_t){text.s, text.s && text.len > 0 ? (size_t)text.len : 0};
}

/* For Kamailio's functions that only read their argument. */
static inline str em_to_str(em_slice_t text)
{
	return (str){(char *)text.s, (int)text.len};
}

/* What a script function returns: never 0, which would end the script. */
static inline int em_script_result(bool result)
{
	return result ? 1 : -1;
}

/* The headers and body as received; the slices point into msg->buf. */
em_message_t em_sip_message(const sip_msg_t *msg);

/* The current Request-URI, raw, even if Kamailio cannot parse it. */
em_slice_t em_sip_request_uri(const sip_msg_t *msg);
bool em_sip_set_request_uri(sip_msg_t *msg, em_slice_t uri);

/* Whether a request has a To tag. */
bool em_sip_in_dialog(sip_msg_t *msg);

/* Removes a part of msg->buf from the message that will be sent. */
bool em_sip_remove(sip_msg_t *msg, em_slice_t part);
bool em_sip_remove_headers(sip_msg_t *msg, const char *name);

/* Puts text in the place of a part of msg->buf, which may be empty. */
bool em_sip_replace(sip_msg_t *msg, em_slice_t part, em_slice_t text);

/* Adds one header to the message that will be sent. Control characters in the
 * value become spaces, so it stays one header whatever it was made from. */
bool em_sip_add_header(sip_msg_t *msg, const char *name, const char *format,
		...) __attribute__((format(printf, 3, 4)));

/* em_sip_add_header() for a value of three texts, in headers that every call
 * gets, where printf() would show in its cost. */
bool em_sip_add_joined(sip_msg_t *msg, const char *name, const char *first,
		const char *second, const char *third);

#endif
