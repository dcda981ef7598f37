#include "engine/registration/profile.h"

#include "engine/registration/binding.h"
#include "engine/uri.h"
#include "engine/xml.h"

#define MAX_PROFILE_BYTES (1 << 20)
/* IMSSubscription, ServiceProfile, PublicIdentity */
#define IDENTITY_DEPTH 3

typedef struct reader {
	em_profile_t *profile;
	bool in_identity;
	enum {
		OTHER,
		URI,
		BARRING
	} field;
	bool barred;
	char uri[EM_URI_SIZE];
} reader_t;

static bool open_element(void *context, const em_xml_element_t *element)
{
	reader_t *reader = context;

	if(element->depth == IDENTITY_DEPTH)
		*reader = (reader_t){.profile = reader->profile,
				.in_identity = strcmp(element->name, "PublicIdentity") == 0};
	reader->field = OTHER;
	if(reader->in_identity && element->depth == IDENTITY_DEPTH + 1) {
		if(strcmp(element->name, "Identity") == 0)
			reader->field = URI;
		else if(strcmp(element->name, "BarringIndication") == 0)
			reader->field = BARRING;
	}
	return reader->field != OTHER;
}

static void keep_identity(em_profile_t *profile, em_slice_t uri, bool barred)
{
	em_buffer_t *list =
			barred ? &profile->barred_identities : &profile->identities;

	if(!em_uri_is_target(uri) || list->len + uri.len >= EM_MAX_FIELD_BYTES)
		profile->left_out++;
	else
		em_buffer_printf(list, "%s%.*s", list->len ? " " : "", EM_FMT(uri));
}

static void close_element(void *context, size_t depth, em_slice_t text)
{
	reader_t *reader = context;

	if(reader->field == URI)
		em_slice_copy(reader->uri, sizeof(reader->uri), text);
	else if(reader->field == BARRING)
		reader->barred = em_slice_is(text, "1") || em_slice_is(text, "true");
	else if(depth == IDENTITY_DEPTH && reader->in_identity)
		keep_identity(reader->profile, em_slice(reader->uri), reader->barred);
	reader->field = OTHER;
}

bool em_profile_read(em_profile_t *profile, em_slice_t xml, em_error_t *error)
{
	static const em_xml_handler_t handler = {
			MAX_PROFILE_BYTES, open_element, close_element};
	reader_t reader = {.profile = profile};

	if(!em_xml_read(xml, (em_slice_t){0}, &handler, &reader, error))
		return false;
	if(profile->identities.failed || profile->barred_identities.failed)
		return em_fail(error, "out of memory");
	return profile->identities.len || profile->barred_identities.len
		   || em_fail(error, "it names no public identity");
}
