#include "ecscf/redirect.h"

#include "common/sip.h"
#include "ecscf/statistics.h"
#include "ecscf/way.h"
#include "engine/lookup/redirect.h"
#include "engine/uri.h"

/* The request's body passes unchanged, so a cid: could only name a part that is
 * not there. */
static void read_location_uris(
		em_buffer_t *uris, const em_redirect_target_t *target)
{
	em_buffer_t all = {.allocator = &em_heap};
	em_slice_t list, value;

	em_redirect_header(&all, target, "Geolocation");
	list = all.failed ? em_slice(NULL) : em_buffer_text(&all);
	while(em_list_next(&value, &list, ','))
		if(!em_slice_starts(value, "<cid:") && !em_slice_starts(value, "cid:"))
			em_buffer_printf(
					uris, "%s%.*s", uris->len ? ", " : "", EM_FMT(value));
	em_buffer_free(&all);
}

static bool add_lrf_target(em_call_t *call, const sip_msg_t *request,
		const em_redirect_target_t *target, const char *uri)
{
	em_buffer_t identity = {.allocator = &em_heap};
	em_buffer_t location = {.allocator = &em_heap};
	em_offer_t offer = {.source = EM_SOURCE_LRF, .psap = uri, .uri = uri};
	bool added;

	em_redirect_header(&identity, target, "P-Asserted-Identity");
	read_location_uris(&location, target);
	offer.identity = identity.failed ? NULL : identity.s;
	offer.geolocation = location.failed ? NULL : location.s;
	added = !em_same_target(uri, call->lrf->offer.uri)
			&& em_call_add_first(call, &offer, request);
	em_buffer_free(&identity);
	em_buffer_free(&location);
	return added;
}

/* A PSAP's new address inherits all else. Only an LRF may embed headers. */
static bool add_psap_target(
		em_call_t *call, const sip_msg_t *request, const char *uri)
{
	em_offer_t offer = call->current->offer;

	offer.uri = uri;
	offer.is_default = false;
	return em_call_add_first(call, &offer, request);
}

bool em_redirect_follow(
		em_call_t *call, const sip_msg_t *request, const sip_msg_t *response)
{
	em_redirect_t redirect;
	char uri[EM_URI_SIZE];
	bool added = false;

	if(!em_redirect_read(&redirect, em_sip_message(response).headers))
		return false;
	/* Each goes to the front, so the best goes last. */
	for(size_t i = redirect.count; i-- > 0;) {
		if(em_way_is_own(redirect.targets[i].uri))
			continue;
		em_slice_copy(uri, sizeof(uri), redirect.targets[i].uri);
		added |= call->current->is_lrf ? add_lrf_target(
						 call, request, &redirect.targets[i], uri)
									   : add_psap_target(call, request, uri);
	}
	if(added && !call->current->is_lrf)
		em_ecscf_count(EM_COUNT_REDIRECTS);
	return added;
}
