#include "engine/service/urn.h"

#include <stdio.h>

#include "engine/hot.h"

#define NAMESPACE "urn:service:"

static bool take_prefix(em_slice_t *text, const char *prefix)
{
	if(!em_slice_starts(*text, prefix))
		return false;
	*text = em_slice_skip(*text, strlen(prefix));
	return true;
}

/* RFC 5031 4.1: letters and digits, with hyphens between them. */
static bool is_label(em_slice_t label)
{
	for(size_t i = 0; i < label.len; i++) {
		char c = em_lower(label.s[i]);
		bool is_inside = i > 0 && i + 1 < label.len;

		if(!em_is_digit(c) && (c < 'a' || c > 'z') && (c != '-' || !is_inside))
			return false;
	}
	return label.len > 0;
}

/* Reads ".fire" and the like, as far as it is well-formed and fits. Returns
 * whether that was all of it. */
static bool read_sub_service(em_service_t *service, em_slice_t text)
{
	size_t len = strlen(EM_SERVICE_SOS);

	*service = (em_service_t){.urn = EM_SERVICE_SOS};
	while(take_prefix(&text, ".")) {
		em_slice_t rest = text, label = em_slice_cut(&rest, '.');

		if(!is_label(label) || len + 1 + label.len >= sizeof(service->urn))
			return false;
		service->urn[len++] = '.';
		for(size_t i = 0; i < label.len; i++)
			service->urn[len++] = em_lower(label.s[i]);
		text = em_slice_skip(text, label.len);
	}
	return !text.len;
}

EM_HOT bool em_service_from_uri(em_service_t *service, em_slice_t uri)
{
	size_t len = 0;
	bool is_test;

	/* Every request passes here, and nearly all end at the first letter. */
	if(!uri.len || em_lower(uri.s[0]) != 'u'
			|| !take_prefix(&uri, "urn:service"))
		return false;
	/* Misconfigured peers send "urn:services:sos" and "urn:service.sos". */
	take_prefix(&uri, "s");
	if(!take_prefix(&uri, ":") && !take_prefix(&uri, "."))
		return false;
	is_test = take_prefix(&uri, "test.");
	if(!take_prefix(&uri, "sos"))
		return false;
	while(len < uri.len && !strchr(";?@#", uri.s[len]))
		len++;
	if(len && uri.s[0] != '.')
		return false;
	read_sub_service(service, (em_slice_t){uri.s, len});
	service->is_test = is_test;
	return true;
}

bool em_service_from_name(em_service_t *service, em_slice_t name)
{
	em_service_t found;
	bool is_nena;

	name = em_slice_trim(name);
	if(!name.len)
		name = EM_LITERAL("sos");
	is_nena = take_prefix(&name, "urn:emergency:service:")
			  || take_prefix(&name, "urn:nena:service:");
	if(!is_nena)
		take_prefix(&name, NAMESPACE);
	else if(em_slice_is(name, "sos.psap"))
		name = EM_LITERAL("sos");
	if(!take_prefix(&name, "sos") || !read_sub_service(&found, name))
		return false;
	*service = found;
	return true;
}

bool em_service_generalise(em_service_t *service)
{
	char *dot = strrchr(service->urn, '.');

	if(dot)
		*dot = '\0';
	return dot != NULL;
}

const char *em_service_to_uri(
		char out[EM_SERVICE_URI_SIZE], const em_service_t *service)
{
	snprintf(out, EM_SERVICE_URI_SIZE, NAMESPACE "%s%s",
			service->is_test ? "test." : "", service->urn + strlen(NAMESPACE));
	return out;
}
