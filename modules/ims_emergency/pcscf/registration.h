/* What ims_usrloc_pcscf knows of a request's sender. Without that module nobody
 * is registered. */
#ifndef EM_PCSCF_REGISTRATION_H
#define EM_PCSCF_REGISTRATION_H

#include "core/parser/msg_parser.h"

#include "engine/buffer.h"

typedef struct em_registration {
	bool is_registered; /* in one way at least */
	bool is_normal;
	bool is_emergency;
	unsigned mcc;				/* of its identities, or 0 */
	unsigned short server_port; /* the handset's under IPsec, or 0 */
} em_registration_t;

/* Binds to ims_usrloc_pcscf, once all modules have started. */
bool em_registration_init(void);

/* implicit_set may be NULL; it is filled as em_asserted_choose() reads it. */
void em_registration_find(em_registration_t *registration,
		em_buffer_t *implicit_set, sip_msg_t *msg);

/* Whether the sender holds an emergency registration and no other. */
bool em_registration_is_emergency_only(sip_msg_t *msg);

/* Notes the outcome of a REGISTER, where its kind matters. */
void em_registration_watch(sip_msg_t *msg, bool is_emergency);

#endif
