/* Which emergency requests a P-CSCF sends back (TS 24.229 5.2.10.4, 5.2.10.5).
 */
#ifndef EM_ADMISSION_H
#define EM_ADMISSION_H

#include "engine/error.h"
#include "engine/header.h"
#include "engine/service/caller.h"
#include "engine/service/urn.h"

typedef enum em_refusal {
	EM_REFUSAL_NONE,
	/* By the policy, in the order in which it is tested. */
	EM_REFUSAL_CS_MEDIA,
	EM_REFUSAL_ABROAD,
	EM_REFUSAL_ALL,
	EM_REFUSAL_SERVICE,
	EM_REFUSAL_ACCESS,
	EM_REFUSAL_AREA,
	EM_REFUSAL_ROAMER,
	EM_REFUSAL_NO_EMERGENCY_REGISTRATION,
	EM_REFUSAL_UNREGISTERED,
	EM_REFUSAL_UNRECOGNISED,
	/* By what happened later. */
	EM_REFUSAL_NO_ECSCF,
	EM_REFUSAL_ECSCF_FAILURE,
	EM_REFUSAL_NO_BEARER,
	EM_REFUSAL_SCRIPT,
	/* These get no 380. */
	EM_REFUSAL_EMERGENCY_ONLY,
	EM_REFUSAL_EMERGENCY_REGISTER,
	EM_REFUSAL_UNKNOWN_DIALOG,
	EM_REFUSAL_COUNT
} em_refusal_t;

/* The word in $emergency(reason), the log and the counter's name. */
const char *em_refusal_name(em_refusal_t refusal);

/* EM_REFUSAL_NONE for an unknown word. */
em_refusal_t em_refusal_from_name(em_slice_t name);

/* The lists are comma-separated, and must have passed their checks. */
typedef struct em_admission {
	bool refuses[EM_REFUSAL_COUNT];
	bool serves_abroad;
	em_slice_t unserved_services; /* each with its sub-services */
	em_slice_t unserved_access;	  /* beginnings of access types */
	em_slice_t unserved_areas;	  /* MCC, MCC-MNC or MCC-MNC-AREA, decimal */
} em_admission_t;

/* Sets policy->refuses from a list of the refusals that an operator can ask
 * for by name. */
bool em_admission_read_refusals(
		em_admission_t *policy, em_slice_t list, em_error_t *error);
bool em_admission_check_services(em_slice_t list, em_error_t *error);
bool em_admission_check_access(em_slice_t list, em_error_t *error);
bool em_admission_check_areas(em_slice_t list, em_error_t *error);

typedef struct em_call_facts {
	em_message_t message;
	const em_service_t *service;
	const em_caller_t *caller;
	bool was_dialled; /* a number, so the handset did not recognise it */
	bool is_registered;
	bool has_emergency_registration;
} em_call_facts_t;

em_refusal_t em_admission_decide(const em_admission_t *policy,
		const em_country_plan_t *plan, const em_call_facts_t *call);

#endif
