/* Emergency service URNs (RFC 5031). */
#ifndef EM_URN_H
#define EM_URN_H

#include "engine/slice.h"

#define EM_SERVICE_SIZE 128
#define EM_SERVICE_SOS "urn:service:sos"

typedef struct em_service {
	char urn[EM_SERVICE_SIZE]; /* lower case: "urn:service:sos.fire" */
	bool is_test; /* it came as urn:service:test.sos...; urn lacks "test." */
} em_service_t;

/* Reads a Request-URI that is an sos or test.sos URN, in any case, with stray
 * parameters or a known misspelling. A sub-service ends before its first label
 * that is malformed or does not fit. Sets *service only on success. */
bool em_service_from_uri(em_service_t *service, em_slice_t uri);

/* Reads a service as data files and commands name it: a URN, the short form
 * "sos.fire", NENA's names for a PSAP layer, or nothing for plain sos. Sets
 * *service only on success. */
bool em_service_from_name(em_service_t *service, em_slice_t name);

/* Drops the last label. False, with no change, for plain sos. */
bool em_service_generalise(em_service_t *service);

/* Room for a URN with "test." in it. */
#define EM_SERVICE_URI_SIZE (EM_SERVICE_SIZE + 5)

/* Writes the URN as a Request-URI has it, "test." included. Returns out. */
const char *em_service_to_uri(
		char out[EM_SERVICE_URI_SIZE], const em_service_t *service);

#endif
