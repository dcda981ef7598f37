/* An emergency registration (TS 24.229 5.4.8.2). */
#ifndef EM_BINDING_H
#define EM_BINDING_H

#include "engine/allocator.h"
#include "engine/error.h"
#include "engine/slice.h"

#define EM_MAX_NAME_BYTES 511 /* an identity, a Call-ID, a node's name */
#define EM_MAX_FIELD_BYTES \
	8192 /* the Contact, the Path, a list of identities */

typedef struct em_binding {
	em_slice_t private_id;
	em_slice_t public_id; /* the To URI */
	/* The implicit registration set, as URIs separated by spaces. */
	em_slice_t identities;
	em_slice_t barred_identities;
	em_slice_t contact; /* "<uri>;parameters", without its lifetime */
	em_slice_t path;	/* the Path values, separated by commas */
	em_slice_t call_id;
	em_slice_t node; /* the S-CSCF that answers to the HSS for it */
	uint32_t cseq;
	int64_t expires; /* Unix time */
	/* Of two bindings for one private identity, the greater revision stands,
	 * on every node and in the database. */
	int64_t revision;
} em_binding_t;

#define EM_BINDING_TEXTS 8

/* The slices above, by position, for code that treats them alike. */
em_slice_t *em_binding_text(em_binding_t *binding, size_t position);

size_t em_binding_text_size(em_binding_t binding);

/* Copies the texts to where there is room for em_binding_text_size(), and
 * points the binding at them. */
void em_binding_move_text(em_binding_t *binding, char *room);

/* One block, for em_free(). NULL if memory is short. */
em_binding_t *em_binding_copy(
		const em_binding_t *binding, const em_allocator_t *allocator);

/* Whether everything in it fits the limits, and is safe to put in a message. */
bool em_binding_check(const em_binding_t *binding, em_error_t *error);

/* Takes the next public identity off a copy of a binding: the set's, then the
 * To URI, which may so come twice. */
bool em_binding_next_identity(em_slice_t *identity, em_binding_t *rest);

bool em_binding_has_identity(const em_binding_t *binding, em_slice_t wanted);

/* What P-Associated-URI lists, separated by spaces. Never empty. */
em_slice_t em_binding_associated(const em_binding_t *binding);

/* The associated SIP identity that stands for the one called, since a registrar
 * may know no tel URI. If there is none, the one called. */
em_slice_t em_binding_sip_identity(
		const em_binding_t *binding, em_slice_t called);

/* These need a binding that passed em_binding_check(). */
em_slice_t em_binding_contact_uri(const em_binding_t *binding);
em_slice_t em_binding_next_hop(const em_binding_t *binding); /* may be empty */

/* Whether a REGISTER is older than the one that made the binding (RFC 3261
 * 10.3 step 7). */
bool em_binding_is_stale(const em_binding_t *asked, const em_binding_t *held);

/* Makes a new binding the successor of held, which may be NULL: gives it a
 * greater revision and, if it registers the same identities, held's set. */
void em_binding_succeed(
		em_binding_t *binding, const em_binding_t *held, int64_t unix_us);

#endif
