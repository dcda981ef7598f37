/* The body of a 380 (TS 24.229 7.6). */
#ifndef EM_ALT_SERVICE_H
#define EM_ALT_SERVICE_H

#include "engine/buffer.h"

#define EM_ALT_SERVICE_TYPE "application/3gpp-ims+xml"
#define EM_ACTION_REGISTER "emergency-registration"
#define EM_ACTION_ANONYMOUS "anonymous-emergencycall"
/* It keeps the response within one datagram. */
#define EM_REASON_MAX_LEN 512

/* Whether it is short enough, and UTF-8 that XML can hold. */
bool em_alt_service_is_reason(em_slice_t reason);

/* Whether it is one of the two actions, or empty for none. */
bool em_alt_service_is_action(em_slice_t action);

/* False if an argument is invalid or memory ran out. */
bool em_alt_service_write(
		em_buffer_t *body, em_slice_t reason, em_slice_t action);

#endif
