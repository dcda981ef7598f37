/* What is known about the request at hand. It lives in XAVPs, so it follows
 * the transaction into branch, reply, failure and resumed routes and tm
 * callbacks, in whichever process they run, and is freed with it. */
#ifndef EM_CALL_STATE_H
#define EM_CALL_STATE_H

#include "engine/slice.h"

/* The keys of $emergency(). */
typedef enum em_key {
	EM_KEY_SERVICE,
	EM_KEY_NUMBER,
	EM_KEY_PSAP,
	EM_KEY_PSAP_URI,
	EM_KEY_LAT,
	EM_KEY_LON,
	EM_KEY_UNCERTAINTY,
	EM_KEY_SOURCE,
	EM_KEY_REASON,
	EM_KEY_COUNT
} em_key_t;

/* Returns EM_KEY_COUNT for an unknown name. */
em_key_t em_key_from_name(em_slice_t name);

/* Copies the value; an empty one unsets the key. */
void em_variable_set(em_key_t key, em_slice_t value);

/* NUL-terminated, or NULL if it is not set. */
const char *em_variable(em_key_t key);

/* Attaches a zeroed block of shared memory under a name, or returns NULL.
 * release may be NULL. It runs just before the block is freed, possibly with
 * the lock on shared memory held, so it must not allocate or free there. */
void *em_state_attach(
		const char *name, size_t size, void (*release)(void *block));
void *em_state_find(const char *name);

#endif
