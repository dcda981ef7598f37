/* Whether a request is an emergency, by the number lists that apply to it. */
#ifndef EM_CLASSIFY_H
#define EM_CLASSIFY_H

#include "core/parser/msg_parser.h"

#include "engine/service/numbers.h"
#include "engine/service/urn.h"

typedef struct em_request_class {
	em_service_t service;
	char number[EM_NUMBER_SIZE]; /* as dialled; "" if the request had a URN */
} em_request_class_t;

/* Classifies the current Request-URI. For an emergency it sets *found,
 * $emergency(service) and $emergency(number). It changes nothing in the
 * message, and allocates nothing for an ordinary request. */
bool em_classify(em_request_class_t *found, sip_msg_t *msg);

/* Whether a URI, such as an asserted identity, is an sos URN or an emergency
 * number of a home country. */
bool em_is_emergency_identity(em_slice_t uri);

/* Writes a home country's number for the service, or else a general one. */
void em_number_for_service(
		char number[EM_NUMBER_SIZE], const em_service_t *service);

#endif
