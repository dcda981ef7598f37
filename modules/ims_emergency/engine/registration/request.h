/* Reads an emergency REGISTER. */
#ifndef EM_REGISTER_REQUEST_H
#define EM_REGISTER_REQUEST_H

#include "engine/buffer.h"
#include "engine/registration/binding.h"

/* In seconds. */
typedef struct em_lifetimes {
	int min, usual, max;
} em_lifetimes_t;

typedef enum em_register_kind {
	EM_REGISTER_MALFORMED,
	EM_REGISTER_BIND,
	EM_REGISTER_QUERY, /* it has no Contact */
	EM_REGISTER_UNBIND,
} em_register_kind_t;

/* Start from {.text.allocator = ...}. Check text.failed, and free text. */
typedef struct em_register {
	/* public_id, contact, path, call_id and cseq are filled in. */
	em_binding_t binding;
	int lifetime;
	em_buffer_t text; /* what the binding's slices point into */
} em_register_t;

/* Whether a Contact has the sos parameter (TS 24.229 7.2A.13). */
bool em_register_has_sos_contact(em_slice_t headers);

/* The sos URN in a Call-Info with purpose=info; empty if there is none. */
em_slice_t em_register_call_info(em_slice_t headers, bool test_calls);

/* The error is fit for a reason phrase: it quotes nothing. A binding still
 * needs its private identity, and then em_binding_check(). */
em_register_kind_t em_register_read(em_register_t *request, em_slice_t headers,
		const em_lifetimes_t *lifetimes, em_error_t *error);

/* Writes the header lines of the 200 (TS 24.229 5.4.8.2). binding is NULL if
 * there is none, and call_info may be empty. */
void em_register_write_answer(em_buffer_t *out, const em_binding_t *binding,
		em_slice_t call_info, int64_t unix_time);

#endif
