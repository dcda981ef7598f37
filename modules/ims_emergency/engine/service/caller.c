#include "engine/service/caller.h"

#include "engine/header.h"

/* An ordinary call to a number that is an emergency in some other country
 * passes through this file, so it parses no more than it must. */

unsigned em_identity_mcc(em_slice_t uri)
{
	const char *at = uri.len ? memchr(uri.s, '@', uri.len) : NULL;
	em_slice_t rest = uri;
	size_t start = 0;
	uint64_t mcc;

	if(!em_slice_starts(em_slice_cut(&rest, ':'), "sip"))
		return 0;
	if(at)
		rest = em_slice_between(at + 1, uri.s + uri.len);
	for(size_t end = 0; end <= rest.len; end++) {
		char c = (char)(end < rest.len ? rest.s[end] : ';');
		em_slice_t label = em_slice_skip((em_slice_t){rest.s, end}, start);

		if(c != '.' && c != ';' && c != ':' && c != '?')
			continue;
		if(label.len == 6 && em_slice_starts(label, "mcc")
				&& em_slice_to_uint(&mcc, em_slice_skip(label, 3), 10))
			return (unsigned)mcc;
		if(c != '.')
			break;
		start = end + 1;
	}
	return 0;
}

/* Like em_header_next(), but only for names that begin with P- or F. */
static bool next_header(em_header_t *header, em_slice_t *headers)
{
	while(headers->len > 1) {
		char first = em_lower(headers->s[0]);

		if(first == 'f' || (first == 'p' && headers->s[1] == '-'))
			return em_header_next(header, headers);
		em_slice_cut(headers, '\n');
	}
	return false;
}

static unsigned first_mcc(em_slice_t list)
{
	em_address_t address;
	em_slice_t value;
	unsigned mcc = 0;

	while(!mcc && em_list_next(&value, &list, ','))
		if(em_address_parse(&address, value))
			mcc = em_identity_mcc(address.uri);
	return mcc;
}

unsigned em_claimed_mcc(em_slice_t headers)
{
	static const char *const names[] = {
			"P-Asserted-Identity", "P-Preferred-Identity", "From"};
	size_t best = EM_COUNT(names);
	em_header_t header;
	unsigned mcc = 0;

	while(best && next_header(&header, &headers)) {
		for(size_t i = 0; i < best; i++) {
			unsigned found = em_header_is(&header, names[i])
									 ? first_mcc(header.value)
									 : 0;

			if(found) {
				mcc = found;
				best = i;
			}
		}
	}
	return mcc;
}

static bool is_wifi(em_slice_t type)
{
	return em_slice_starts(type, "IEEE-802.11")
		   || em_slice_is(type, "3GPP-WLAN")
		   || em_slice_is(type, "untrusted-non-3GPP-VIRTUAL-EPC");
}

/* On Wi-Fi any cell is the last one seen, whichever header names it. */
static void keep_current_access(em_access_t *access, bool is_handset)
{
	bool on_wifi = false;
	size_t kept = 0;

	for(size_t i = 0; i < access->count; i++) {
		em_access_entry_t *entry = &access->entries[i];

		if(entry->origin == EM_ACCESS_LAST_CELL
				|| (is_handset && entry->origin == EM_ACCESS_NETWORK))
			continue;
		on_wifi |= is_wifi(entry->type);
		if(on_wifi && !is_wifi(entry->type))
			continue;
		entry->has_cell &= !on_wifi;
		access->entries[kept++] = *entry;
	}
	access->count = kept;
}

void em_caller_read(em_caller_t *caller, const em_country_plan_t *plan,
		em_slice_t headers, bool is_handset, unsigned identity_mcc)
{
	em_countries_t *here = &caller->whereabouts;
	em_header_t header;

	here->count = caller->origin.count = caller->access.count = 0;
	em_countries_add_mcc(&caller->origin, identity_mcc, &plan->home);
	while(next_header(&header, &headers))
		em_access_add(&caller->access, &header);
	keep_current_access(&caller->access, is_handset);
	for(size_t i = 0; i < caller->access.count && !here->count; i++) {
		const em_access_entry_t *entry = &caller->access.entries[i];
		em_country_t country;

		if(entry->has_cell)
			em_countries_add_mcc(here, entry->cell.plmn.mcc, &plan->home);
		if(!here->count && em_country_parse(&country, entry->country))
			em_countries_add(here, country);
	}
}

void em_caller_lists(em_countries_t *lists, const em_caller_t *caller,
		const em_country_plan_t *plan)
{
	lists->count = 0;
	em_countries_add_all(lists, &caller->whereabouts);
	em_countries_add_all(lists, &plan->home);
	em_countries_add_all(lists, &caller->origin);
	if(!caller->whereabouts.count)
		em_countries_add_all(lists, &plan->partners);
}

bool em_is_foreign(const em_countries_t *set, const em_country_plan_t *plan)
{
	for(size_t i = 0; i < set->count; i++)
		if(em_countries_has(&plan->home, set->items[i]))
			return false;
	return set->count > 0;
}
