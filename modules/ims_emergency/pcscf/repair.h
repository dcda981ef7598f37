/* Mends what would make Kamailio, or a host's sanity check, refuse an emergency
 * request. */
#ifndef EM_PCSCF_REPAIR_H
#define EM_PCSCF_REPAIR_H

#include "common/classify.h"

/* Makes the Request-URI one that Kamailio can parse. */
void em_repair_uri(sip_msg_t *msg, const em_request_class_t *class);

/* Drops the lines that the parser refuses, and a Max-Forwards or Expires that
 * is no number, and corrects Content-Length. A bad Via is past help. */
void em_repair_headers(sip_msg_t *msg);

/* Cuts a From that does not parse down to its URI and tag, if it has a URI. */
void em_repair_from(sip_msg_t *msg);

/* The same, and lets any URI in From and To pass. */
void em_repair_parties(sip_msg_t *msg);

#endif
