/* The 380, and the P-CSCF's other refusals. */
#ifndef EM_PCSCF_REFUSAL_H
#define EM_PCSCF_REFUSAL_H

#include "common/sip.h"
#include "engine/service/admission.h"

/* Arguments of build_380_alt_service(). A slice whose s is NULL is left to its
 * default; so is an empty one, except that an empty action means none. */
typedef struct em_alt_service {
	em_slice_t reason, action, path_uri;
} em_alt_service_t;

bool em_refusal_init(void);

/* $emergency(reason) */
void em_refusal_set(em_refusal_t refusal);
em_refusal_t em_refusal_get(void);

/* Attaches the headers and body of a 380 to the coming reply. In a reply route
 * msg is the response, and the reply is its transaction's. */
bool em_refusal_build_380(sip_msg_t *msg, em_alt_service_t given);

/* Sends the response that $emergency(reason) calls for. */
bool em_refusal_send(sip_msg_t *msg);

/* The transaction at hand, or NULL. */
struct cell *em_current_transaction(void);

#endif
