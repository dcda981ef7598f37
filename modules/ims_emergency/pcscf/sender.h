/* Which side of the P-CSCF a request comes from. */
#ifndef EM_PCSCF_SENDER_H
#define EM_PCSCF_SENDER_H

#include "common/classify.h"

/* Whether it is on its way to a handset. Without core_networks this rests on
 * headers, so it grants no trust. */
bool em_sender_is_core(sip_msg_t *msg);

/* Whether its source address entitles it to assert identities. */
bool em_sender_is_trusted(const sip_msg_t *msg);

/* For em_identify_sender. */
em_sender_t em_sender_identify(sip_msg_t *msg);

/* Whether an IP address, or a SIP URI's, is in core_networks. */
bool em_address_is_core(em_slice_t address);

/* The URI in this P-CSCF's Path: pcscf_uri, or else the receiving socket's. It
 * lasts until the next call. */
const char *em_path_uri(const sip_msg_t *msg);

#endif
