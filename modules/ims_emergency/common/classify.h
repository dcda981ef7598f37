/* Whether a request is an emergency, by the number lists that apply to it. */
#ifndef EM_CLASSIFY_H
#define EM_CLASSIFY_H

#include "core/parser/msg_parser.h"

#include "engine/service/caller.h"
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

/* Makes the Request-URI the service's URN, unless only its case differs. False
 * if memory is short. */
bool em_use_urn(sip_msg_t *msg, const em_service_t *service);

/* Whether a URI, such as an asserted identity, is an sos URN or an emergency
 * number of a home country. */
bool em_is_emergency_identity(em_slice_t uri);

/* Writes a home country's number for the service, or else a general one. */
void em_number_for_service(
		char number[EM_NUMBER_SIZE], const em_service_t *service);

/* Who sent a request, as far as this node can vouch for it. */
typedef struct em_sender {
	/* It may not claim that the network provided its access information. */
	bool is_handset;
	/* The MCC in its asserted identity, 0 if that has none, or -1 if nothing is
	 * asserted. */
	int asserted_mcc;
} em_sender_t;

/* A P-CSCF sets this. Without it the request's own headers are believed. */
extern em_sender_t (*em_identify_sender)(sip_msg_t *msg);

/* The parameters home_country and partner_countries, and what they hold. */
extern char *em_home_country_parameter, *em_partner_countries_parameter;
extern em_country_plan_t em_country_plan;

bool em_classify_init(void);

/* Where the sender is and where it is from. */
void em_caller_of(em_caller_t *caller, sip_msg_t *msg);

/* Reads an sos URN, or a test.sos one where test calls are on. */
bool em_is_emergency_urn(em_service_t *service, em_slice_t uri);

#endif
