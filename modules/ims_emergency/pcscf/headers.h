/* Reading and pruning the headers of what crosses the edge of the network. */
#ifndef EM_PCSCF_HEADERS_H
#define EM_PCSCF_HEADERS_H

#include "common/sip.h"

/* Kamailio's parser lists headers twice if it is called again after an error.
 * This makes the next call go on where the last one stopped. */
void em_headers_resume_parser(sip_msg_t *msg);

/* Parses to the end, and can safely be followed by another parse. */
bool em_headers_parse(sip_msg_t *msg);

/* A bare CR ends a line for some parsers, so a header could hide behind it. It
 * becomes LF where Kamailio took it so, and a space elsewhere. */
void em_headers_settle_line_ends(sip_msg_t *msg);

/* Whether the request carries the mark of a PSAP's callback (RFC 7090). */
bool em_headers_claim_callback(const sip_msg_t *msg);
void em_headers_drop_callback_claim(sip_msg_t *msg);

/* Removes what only the network may state, and what ends at the P-CSCF. */
bool em_headers_distrust(sip_msg_t *msg);

/* Removes what must not leave the network (TS 24.229 5.2.1). */
void em_headers_drop_charging(sip_msg_t *msg);

/* Whether a REGISTER asks for an emergency registration. */
bool em_headers_mark_emergency(const sip_msg_t *msg);

/* Whether a URI has a parameter. */
bool em_uri_has_param(em_slice_t uri, const char *name);

#endif
