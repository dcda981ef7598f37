#include "engine/registration/request.h"

#include <inttypes.h>

#include "engine/header.h"
#include "engine/registration/identity.h"
#include "engine/service/urn.h"
#include "engine/uri.h"

#define NOT_GIVEN (-1)

/* It looks at the raw text, so that a broken Contact is refused as an emergency
 * one instead of reaching the normal registrar. The parameter counts on either
 * side of the closing bracket, and as the drafts spelt it. */
static bool is_sos_contact(em_slice_t value)
{
	em_address_t address = {.uri = value};
	em_slice_t lists[2], type;
	const char *at;

	em_address_parse(&address, value);
	at = memchr(address.uri.s, '@', address.uri.len);
	lists[0] = em_slice_skip(address.uri, at ? at - address.uri.s : 0);
	lists[0] = em_slice_cut(&lists[0], '?');
	lists[1] = address.params;
	for(size_t i = 0; i < EM_COUNT(lists); i++)
		if(em_param_find(NULL, lists[i], "sos")
				|| (em_param_find(&type, lists[i], "reg-type")
						&& em_slice_is(type, "sos")))
			return true;
	return false;
}

bool em_register_has_sos_contact(em_slice_t headers)
{
	em_values_t contacts = {.headers = headers, .name = "Contact"};
	em_slice_t value;

	while(em_values_next(&value, &contacts))
		if(is_sos_contact(value))
			return true;
	return false;
}

em_slice_t em_register_call_info(em_slice_t headers, bool test_calls)
{
	em_values_t values = {.headers = headers, .name = "Call-Info"};
	em_slice_t value, purpose;
	em_address_t address;
	em_service_t service;

	while(em_values_next(&value, &values))
		if(em_address_parse(&address, value)
				&& em_param_find(&purpose, address.params, "purpose")
				&& em_slice_is(purpose, "info")
				&& em_service_from_uri(&service, address.uri)
				&& (test_calls || !service.is_test))
			return em_slice_cut(&address.uri, ';');
	return (em_slice_t){0};
}

/* value->s stays NULL if there is no such header. */
static bool read_single(em_slice_t *value, em_slice_t headers, const char *name,
		em_error_t *error)
{
	em_header_t header;
	bool found = false;

	while(em_header_next(&header, &headers)) {
		if(!em_header_is(&header, name))
			continue;
		if(found)
			return em_fail(error, "%s is repeated", name);
		found = true;
		*value = header.value;
	}
	return true;
}

/* Any number of digits is a number: too many mean the longest time. */
static bool read_seconds(int64_t *seconds, em_slice_t text)
{
	int64_t sum = 0;

	for(size_t i = 0; i < text.len; i++) {
		if(!em_is_digit(text.s[i]))
			return false;
		if(sum < INT32_MAX)
			sum = sum * 10 + (text.s[i] - '0');
	}
	*seconds = sum;
	return text.len > 0;
}

static bool read_cseq(uint32_t *cseq, em_slice_t value)
{
	size_t digits = 0;
	uint64_t number;

	while(digits < value.len && em_is_digit(value.s[digits]))
		digits++;
	if(!em_slice_to_uint(&number, (em_slice_t){value.s, digits}, 10)
			|| number > UINT32_MAX
			|| !em_slice_equal(em_slice_trim(em_slice_skip(value, digits)),
					EM_LITERAL("REGISTER")))
		return false;
	*cseq = (uint32_t)number;
	return true;
}

/* An address of record has no port and no parameters (RFC 3261 10.3 step 5),
 * but a local number means nothing without its context (RFC 3966 5.1.5). */
static bool read_to(em_slice_t *identity, em_slice_t value)
{
	em_address_t address;
	em_identity_key_t key;
	em_slice_t last;
	em_uri_t uri;

	if(!em_address_parse(&address, value) || !em_uri_parse(&uri, address.uri)
			|| !uri.user.len)
		return false;
	last = uri.scheme == EM_SCHEME_TEL ? uri.user : uri.host;
	if(uri.scheme == EM_SCHEME_TEL && uri.user.s[0] != '+')
		em_param_find(&last, uri.params, "phone-context");
	*identity = em_slice_between(address.uri.s, last.s + last.len);
	return em_identity_key(&key, *identity);
}

static bool read_basics(em_binding_t *binding, int64_t *expires,
		em_slice_t headers, em_error_t *error)
{
	em_slice_t to = {0}, cseq = {0}, lifetime = {0};

	if(!read_single(&to, headers, "To", error)
			|| !read_single(&binding->call_id, headers, "Call-ID", error)
			|| !read_single(&cseq, headers, "CSeq", error)
			|| !read_single(&lifetime, headers, "Expires", error))
		return false;
	if(!read_to(&binding->public_id, to))
		return em_fail(error, "To is not the SIP or tel URI of a user");
	if(!binding->call_id.len)
		return em_fail(error, "Call-ID is missing");
	if(!read_cseq(&binding->cseq, cseq))
		return em_fail(error, "CSeq is not a number followed by REGISTER");
	return !lifetime.s || read_seconds(expires, lifetime)
		   || em_fail(error, "Expires is not a number");
}

static em_register_kind_t malformed(em_error_t *error, const char *cause)
{
	em_fail(error, "%s", cause);
	return EM_REGISTER_MALFORMED;
}

/* Finds the one Contact to bind. Beside it a handset may list those that it
 * gives up. *expires comes in as the header's and goes out as that Contact's.
 */
static em_register_kind_t choose_contact(em_address_t *chosen, int64_t *expires,
		em_slice_t headers, em_error_t *error)
{
	em_values_t contacts = {.headers = headers, .name = "Contact"};
	em_register_kind_t kind = EM_REGISTER_QUERY;
	int64_t common = *expires;
	em_slice_t value, text;
	bool has_sos = false;

	while(em_values_next(&value, &contacts)) {
		em_address_t address = {0};
		int64_t own = common;

		if(em_slice_is(value, "*") ? common != 0
								   : !em_address_parse(&address, value))
			return malformed(error, "Contact is not a usable SIP address");
		if(em_param_find(&text, address.params, "expires")
				&& !read_seconds(&own, text))
			return malformed(error, "Contact expires is not a number");
		if(own == 0) {
			kind = kind == EM_REGISTER_QUERY ? EM_REGISTER_UNBIND : kind;
			continue;
		}
		if(kind == EM_REGISTER_BIND)
			return malformed(error, "More than one Contact");
		kind = EM_REGISTER_BIND;
		has_sos = is_sos_contact(value);
		*chosen = address;
		*expires = own;
	}
	if(kind == EM_REGISTER_BIND && !has_sos
			&& em_register_has_sos_contact(headers))
		return EM_REGISTER_UNBIND;
	return kind;
}

/* Folded lines become one. */
static void add_unfolded(em_buffer_t *out, em_slice_t text)
{
	size_t start = out->len;

	em_buffer_add(out, text);
	for(size_t i = start; i < out->len; i++)
		if(em_is_space(out->s[i]))
			out->s[i] = ' ';
}

static void add_contact(em_buffer_t *out, em_address_t contact)
{
	em_param_t param;

	em_buffer_add(out, EM_LITERAL("<"));
	em_buffer_add(out, contact.uri);
	em_buffer_add(out, EM_LITERAL(">"));
	while(em_param_next(&param, &contact.params)) {
		/* These are the registrar's to give. */
		if(em_slice_is(param.name, "expires")
				|| em_slice_is(param.name, "temp-gruu")
				|| em_slice_is(param.name, "pub-gruu"))
			continue;
		em_buffer_add(out, EM_LITERAL(";"));
		add_unfolded(out, param.whole);
	}
}

static void copy_contact_and_path(
		em_register_t *request, em_address_t contact, em_slice_t headers)
{
	em_values_t path = {.headers = headers, .name = "Path"};
	em_buffer_t *text = &request->text;
	size_t contact_len;
	em_slice_t value;

	add_contact(text, contact);
	contact_len = text->len;
	while(em_values_next(&value, &path)) {
		if(text->len > contact_len)
			em_buffer_add(text, EM_LITERAL(","));
		add_unfolded(text, value);
	}
	if(text->failed)
		return;
	request->binding.contact = (em_slice_t){text->s, contact_len};
	request->binding.path = em_slice_skip(em_buffer_text(text), contact_len);
}

em_register_kind_t em_register_read(em_register_t *request, em_slice_t headers,
		const em_lifetimes_t *lifetimes, em_error_t *error)
{
	int64_t expires = NOT_GIVEN;
	em_address_t contact = {0};
	em_register_kind_t kind;

	if(!read_basics(&request->binding, &expires, headers, error))
		return EM_REGISTER_MALFORMED;
	kind = choose_contact(&contact, &expires, headers, error);
	if(kind != EM_REGISTER_BIND)
		return kind;
	expires = expires == NOT_GIVEN ? lifetimes->usual : expires;
	expires = expires < lifetimes->min ? lifetimes->min : expires;
	request->lifetime =
			expires > lifetimes->max ? lifetimes->max : (int)expires;
	copy_contact_and_path(request, contact, headers);
	return kind;
}

void em_register_write_answer(em_buffer_t *out, const em_binding_t *binding,
		em_slice_t call_info, int64_t unix_time)
{
	const char *before = "P-Associated-URI: ";
	em_slice_t identities, identity;
	em_service_t service;

	if(em_service_from_uri(&service, call_info))
		em_buffer_printf(out, "Call-Info: <urn:service:%s%s>;purpose=info\r\n",
				service.is_test ? "test." : "",
				service.urn + strlen("urn:service:"));
	if(!binding)
		return;
	em_buffer_printf(out, "Contact: %.*s;expires=%" PRId64 "\r\n",
			EM_FMT(binding->contact), binding->expires - unix_time);
	if(binding->path.len)
		em_buffer_printf(out, "Path: %.*s\r\n", EM_FMT(binding->path));
	identities = em_binding_associated(binding);
	while(em_list_next(&identity, &identities, ' ')) {
		em_buffer_printf(out, "%s<%.*s>", before, EM_FMT(identity));
		before = ", ";
	}
	em_buffer_add(out, EM_LITERAL("\r\n"));
}
