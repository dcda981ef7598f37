/* One emergency request and its ordered attempts. All of it is copied into the
 * transaction's memory, so it outlives the data set that chose the targets. */
#ifndef EM_ECSCF_CALL_H
#define EM_ECSCF_CALL_H

#include "core/timer_ticks.h"

#include "common/classify.h"
#include "ecscf/charging.h"
#include "ecscf/next_hop.h"
#include "engine/routing/decision.h"

#define EM_BRANCHES_FOR_DEFAULT 2

typedef enum em_result {
	EM_RESULT_UNTRIED,
	EM_RESULT_CHOSEN,  /* the request points at it */
	EM_RESULT_PENDING, /* tm has built its branch */
	EM_RESULT_ANSWERED,
	EM_RESULT_REDIRECTED,
	EM_RESULT_REFUSED,
	EM_RESULT_SILENT,
	EM_RESULT_NO_RINGING,
	EM_RESULT_UNANSWERED,
	EM_RESULT_UNREACHABLE,
	EM_RESULT_UNRESOLVED,
	EM_RESULT_CANCELLED
} em_result_t;

/* What an attempt is made from. */
typedef struct em_offer {
	em_source_t source;
	const char *psap;
	const char *uri;
	bool via_ibcf;
	bool is_default;		 /* one of default_psap's own targets */
	const char *identity;	 /* an LRF's reference number, or NULL */
	const char *geolocation; /* an LRF's location, or NULL */
} em_offer_t;

typedef struct em_attempt {
	struct em_attempt *next;	   /* in order of preference */
	struct em_attempt *next_tried; /* in order of trying */
	em_offer_t offer;
	em_next_hop_t hop;
	bool is_lrf;
	const char *addresses;	 /* of a named next hop, from the one in use on */
	bool has_address_to_try; /* after a failure */
	bool has_no_address;

	em_result_t result;
	int first_branch;  /* -1 for none; a wait and each address take one */
	int latest_branch; /* of the address in use */
	int status;		   /* of its latest response; 0 for none */
	_Atomic bool has_rung;
	ticks_t deadline; /* to start ringing; 0 where the full timers run */
	char text[];
} em_attempt_t;

typedef struct em_call {
	em_request_class_t request;
	int64_t started; /* by em_steady_ms() */
	em_charging_t charging;
	bool is_private; /* identity and location are withheld */

	/* The external lookups. */
	ticks_t lookup_deadline; /* 0 until the first one starts */
	em_attempt_t *lrf;
	bool has_asked_lookup;
	bool awaits_lookup;
	const char *lookup_failure;

	bool is_watched; /* tm reports to us */
	bool is_planned;
	bool is_counted;
	bool has_fallen_to_default;
	bool is_cancelled;
	bool is_recorded;
	const char *test_result; /* where a test call would have gone */
	em_attempt_t *attempts;
	size_t attempt_count;
	em_attempt_t *first_tried;
	em_attempt_t *current;

	/* The host's timers, put back once an attempt rings or is the last. */
	ticks_t full_timeout;
	ticks_t full_ringing_timeout;

	char request_uri[];
} em_call_t;

/* The call of the request at hand, or NULL. */
em_call_t *em_call_find(void);
em_call_t *em_call_create(sip_msg_t *msg, const em_request_class_t *request);

/* A copy that lasts as long as the call, or NULL. */
const char *em_call_keep(em_slice_t text);

/* Makes an attempt that is not in the list. */
em_attempt_t *em_attempt_create(const em_offer_t *offer);

/* The addresses after the one in use, or NULL. */
const char *em_attempt_next_address(const em_attempt_t *attempt);

/* attempt may be NULL. */
bool em_attempt_waits_for_address(const em_attempt_t *attempt);

/* Lists a target last, unless it is listed already or this node has no way to
 * it. */
void em_call_add(
		em_call_t *call, const em_offer_t *offer, const sip_msg_t *msg);

/* Lists a target first, or moves it there. False if it has been tried or
 * cannot be. */
bool em_call_add_first(
		em_call_t *call, const em_offer_t *offer, const sip_msg_t *msg);

/* The first untried target that is not marked dead, or else the first that is.
 * When few of tm's branches are left, they are saved for the default PSAP. */
em_attempt_t *em_call_pick(const em_call_t *call, int branches_left);

/* Whether choosing an attempt passes over a preferred one. */
bool em_call_has_untried_before(
		const em_call_t *call, const em_attempt_t *attempt);

/* Undoes a choice that was made before the external lookups. False once the
 * request has gone to a PSAP. */
bool em_call_forget_plan(em_call_t *call);

/* Makes it the current attempt. */
void em_call_advance(em_call_t *call, em_attempt_t *attempt);

#endif
