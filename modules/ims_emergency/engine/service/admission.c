#include "engine/service/admission.h"

#include "engine/location/mime.h"

static const char *const names[EM_REFUSAL_COUNT] = {
		[EM_REFUSAL_NONE] = "",
		[EM_REFUSAL_CS_MEDIA] = "cs_media",
		[EM_REFUSAL_ABROAD] = "abroad",
		[EM_REFUSAL_ALL] = "all",
		[EM_REFUSAL_SERVICE] = "unserved_service",
		[EM_REFUSAL_ACCESS] = "unserved_access",
		[EM_REFUSAL_AREA] = "unserved_area",
		[EM_REFUSAL_ROAMER] = "roamer",
		[EM_REFUSAL_NO_EMERGENCY_REGISTRATION] = "no_emergency_registration",
		[EM_REFUSAL_UNREGISTERED] = "unregistered",
		[EM_REFUSAL_UNRECOGNISED] = "unrecognised",
		[EM_REFUSAL_NO_ECSCF] = "no_ecscf",
		[EM_REFUSAL_ECSCF_FAILURE] = "ecscf_failure",
		[EM_REFUSAL_NO_BEARER] = "no_bearer",
		[EM_REFUSAL_SCRIPT] = "script",
		[EM_REFUSAL_EMERGENCY_ONLY] = "emergency_only",
		[EM_REFUSAL_EMERGENCY_REGISTER] = "emergency_register",
		[EM_REFUSAL_UNKNOWN_DIALOG] = "unknown_dialog",
};

/* An MCC, then perhaps an MNC, then perhaps a LAC or TAC. */
typedef struct area {
	uint64_t ids[3];
	size_t count;
} area_t;

const char *em_refusal_name(em_refusal_t refusal)
{
	return names[refusal];
}

em_refusal_t em_refusal_from_name(em_slice_t name)
{
	for(em_refusal_t refusal = 0; refusal < EM_REFUSAL_COUNT; refusal++)
		if(em_slice_is(name, names[refusal]))
			return refusal;
	return EM_REFUSAL_NONE;
}

bool em_admission_read_refusals(
		em_admission_t *policy, em_slice_t list, em_error_t *error)
{
	em_slice_t word;

	while(em_list_next(&word, &list, ',')) {
		em_refusal_t refusal = em_refusal_from_name(word);

		if(refusal != EM_REFUSAL_ALL && refusal != EM_REFUSAL_EMERGENCY_REGISTER
				&& (refusal < EM_REFUSAL_ROAMER
						|| refusal > EM_REFUSAL_UNRECOGNISED))
			return em_fail(error,
					"\"%.*s\" is none of all, unrecognised, unregistered, "
					"roamer, no_emergency_registration and emergency_register",
					EM_FMT(word));
		policy->refuses[refusal] = true;
	}
	if(policy->refuses[EM_REFUSAL_EMERGENCY_REGISTER]
			&& (policy->refuses[EM_REFUSAL_ROAMER]
					|| policy->refuses[EM_REFUSAL_NO_EMERGENCY_REGISTRATION]))
		return em_fail(
				error, "it demands emergency registrations, and refuses them");
	return true;
}

bool em_admission_check_services(em_slice_t list, em_error_t *error)
{
	em_service_t service;
	em_slice_t name;

	while(em_list_next(&name, &list, ','))
		if(!em_service_from_name(&service, name))
			return em_fail(error, "\"%.*s\" is no service, such as sos.marine",
					EM_FMT(name));
	return true;
}

bool em_admission_check_access(em_slice_t list, em_error_t *error)
{
	em_slice_t type;

	while(em_list_next(&type, &list, ','))
		for(size_t i = 0; i < type.len; i++)
			if(type.s[i] <= ' ' || strchr(";=\"<>*", type.s[i]))
				return em_fail(error,
						"\"%.*s\" is no access type, such as IEEE-802.11",
						EM_FMT(type));
	return true;
}

static bool read_area(area_t *area, em_slice_t text)
{
	static const uint64_t highest[] = {999, 999, 0xffffff};

	if(text.s[text.len - 1] == '-')
		return false;
	for(area->count = 0; text.len && area->count < EM_COUNT(highest);
			area->count++) {
		uint64_t *id = &area->ids[area->count];

		if(!em_slice_to_uint(id, em_slice_cut(&text, '-'), 10)
				|| *id > highest[area->count])
			return false;
	}
	return !text.len;
}

bool em_admission_check_areas(em_slice_t list, em_error_t *error)
{
	em_slice_t text;
	area_t area;

	while(em_list_next(&text, &list, ','))
		if(!read_area(&area, text))
			return em_fail(error,
					"\"%.*s\" is not MCC, MCC-MNC or MCC-MNC-AREA in decimal",
					EM_FMT(text));
	return true;
}

/* RFC 7195 5.2.1 */
static bool find_cs_media(const em_part_t *part, void *context)
{
	em_slice_t lines = part->body;
	bool *found = context;

	if(em_slice_is(part->type, "application/sdp"))
		while(lines.len && !*found)
			*found = em_slice_starts(em_slice_cut(&lines, '\n'), "c=PSTN ");
	return !*found;
}

static bool has_cs_media(const em_message_t *message)
{
	bool found = false;

	em_mime_walk(message, find_cs_media, &found);
	return found;
}

static bool lists_service(em_slice_t list, const em_service_t *service)
{
	em_service_t listed;
	em_slice_t name;

	while(em_list_next(&name, &list, ',')) {
		em_service_t wider = *service;

		if(!em_service_from_name(&listed, name))
			continue;
		do {
			if(!strcmp(listed.urn, wider.urn))
				return true;
		} while(em_service_generalise(&wider));
	}
	return false;
}

static bool lists_access(em_slice_t list, const em_access_t *access)
{
	em_slice_t start;

	while(access->count && em_list_next(&start, &list, ',')) {
		em_slice_t type = access->entries[0].type;

		if(type.len >= start.len
				&& em_slice_equal_nocase(
						(em_slice_t){type.s, start.len}, start))
			return true;
	}
	return false;
}

static bool lists_cell(em_slice_t list, const em_cell_t *cell)
{
	uint64_t ids[] = {cell->plmn.mcc, cell->plmn.mnc, cell->area};
	em_slice_t text;
	area_t area;

	while(em_list_next(&text, &list, ','))
		if(read_area(&area, text)
				&& !memcmp(area.ids, ids, area.count * sizeof(ids[0])))
			return true;
	return false;
}

static bool lists_area(em_slice_t list, const em_access_t *access)
{
	for(size_t i = 0; i < access->count; i++)
		if(access->entries[i].has_cell)
			return lists_cell(list, &access->entries[i].cell);
	return false;
}

em_refusal_t em_admission_decide(const em_admission_t *policy,
		const em_country_plan_t *plan, const em_call_facts_t *call)
{
	const em_caller_t *caller = call->caller;
	const bool *refuses = policy->refuses;

	if(has_cs_media(&call->message))
		return EM_REFUSAL_CS_MEDIA;
	if(!policy->serves_abroad && em_is_foreign(&caller->whereabouts, plan))
		return EM_REFUSAL_ABROAD;
	if(refuses[EM_REFUSAL_ALL])
		return EM_REFUSAL_ALL;
	if(lists_service(policy->unserved_services, call->service))
		return EM_REFUSAL_SERVICE;
	if(lists_access(policy->unserved_access, &caller->access))
		return EM_REFUSAL_ACCESS;
	if(lists_area(policy->unserved_areas, &caller->access))
		return EM_REFUSAL_AREA;
	/* These two come first of the rest, since their action tells the handset
	 * what will make its next attempt succeed. */
	if(refuses[EM_REFUSAL_ROAMER] && !call->has_emergency_registration
			&& em_is_foreign(&caller->origin, plan))
		return EM_REFUSAL_ROAMER;
	if(refuses[EM_REFUSAL_NO_EMERGENCY_REGISTRATION]
			&& !call->has_emergency_registration)
		return EM_REFUSAL_NO_EMERGENCY_REGISTRATION;
	if(refuses[EM_REFUSAL_UNREGISTERED] && !call->is_registered)
		return EM_REFUSAL_UNREGISTERED;
	if(refuses[EM_REFUSAL_UNRECOGNISED] && call->was_dialled)
		return EM_REFUSAL_UNRECOGNISED;
	return EM_REFUSAL_NONE;
}
