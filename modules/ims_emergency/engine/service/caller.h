/* Where a caller is and where it is from, and so which number lists apply
 * (TS 24.229 5.2.10.4). */
#ifndef EM_CALLER_H
#define EM_CALLER_H

#include "engine/location/access.h"
#include "engine/service/country.h"

typedef struct em_country_plan {
	em_countries_t home;
	em_countries_t partners;
} em_country_plan_t;

typedef struct em_caller {
	em_access_t access;			/* the current access: no last cell */
	em_countries_t whereabouts; /* empty if unknown */
	em_countries_t origin;		/* of its subscription; empty if unknown */
} em_caller_t;

/* The MCC in a URI's domain, "ims.mnc001.mcc262.3gppnetwork.org", or 0. */
unsigned em_identity_mcc(em_slice_t uri);

/* The MCC of the identity that the headers assert, or else claim; or 0. */
unsigned em_claimed_mcc(em_slice_t headers);

/* A handset's own claim that the network provided an access is passed over. */
void em_caller_read(em_caller_t *caller, const em_country_plan_t *plan,
		em_slice_t headers, bool is_handset, unsigned identity_mcc);

/* The countries whose lists apply, the winner of a conflict first. */
void em_caller_lists(em_countries_t *lists, const em_caller_t *caller,
		const em_country_plan_t *plan);

/* Whether a set is known, and holds no home country. */
bool em_is_foreign(const em_countries_t *set, const em_country_plan_t *plan);

#endif
