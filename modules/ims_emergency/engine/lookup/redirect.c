#include "engine/lookup/redirect.h"

#include "engine/uri.h"

#define FULL_Q 1000

static unsigned q_of(em_slice_t params)
{
	em_slice_t text;
	double q;

	if(!em_param_find(&text, params, "q") || !em_slice_to_double(&q, text)
			|| q < 0 || q > 1)
		return FULL_Q;
	return (unsigned)(q * 10 * FULL_Q + 5) / 10;
}

/* When the list is full, the lowest q makes room. */
static void insert(em_redirect_t *redirect, em_redirect_target_t target)
{
	size_t place = redirect->count;

	redirect->count += redirect->count < EM_REDIRECT_MAX_TARGETS;
	for(; place && redirect->targets[place - 1].q < target.q; place--)
		if(place < EM_REDIRECT_MAX_TARGETS)
			redirect->targets[place] = redirect->targets[place - 1];
	if(place < EM_REDIRECT_MAX_TARGETS)
		redirect->targets[place] = target;
}

bool em_redirect_read(em_redirect_t *redirect, em_slice_t headers)
{
	em_values_t contacts = {.headers = headers, .name = "Contact"};
	em_slice_t contact;

	redirect->count = redirect->unusable = 0;
	while(em_values_next(&contact, &contacts)) {
		em_address_t address = {{NULL, 0}, {NULL, 0}};
		em_slice_t uri;

		em_address_parse(&address, contact);
		uri = em_slice_cut(&address.uri, '?');
		if(em_uri_is_target(uri))
			insert(redirect, (em_redirect_target_t){
									 uri, address.uri, q_of(address.params)});
		else
			redirect->unusable++;
	}
	return redirect->count > 0;
}

static bool next_embedded(em_slice_t *value, em_slice_t *rest, const char *name)
{
	while(rest->len) {
		char plain[64];
		em_header_t header;

		*value = em_slice_cut(rest, '&');
		em_slice_unescape(plain, sizeof(plain), em_slice_cut(value, '='));
		header.name = em_slice(plain);
		if(value->len && em_header_is(&header, name))
			return true;
	}
	return false;
}

/* Unlike em_slice_unescape(), for any length and any byte. */
static void add_unescaped(em_buffer_t *out, em_slice_t text)
{
	while(text.len) {
		em_slice_t before = text, plain = em_slice_cut(&text, '%');
		uint64_t byte = '%';

		em_buffer_add(out, plain);
		if(plain.len == before.len)
			return;
		if(text.len >= 2
				&& em_slice_to_uint(&byte, (em_slice_t){text.s, 2}, 16))
			text = em_slice_skip(text, 2);
		em_buffer_add(out, (em_slice_t){&(char){(char)byte}, 1});
	}
}

static bool is_one_line(em_slice_t text)
{
	for(size_t i = 0; i < text.len; i++)
		if(((unsigned char)text.s[i] < ' ' && text.s[i] != '\t')
				|| text.s[i] == 0x7f)
			return false;
	return true;
}

static bool is_address_list(em_slice_t list, bool sip_or_tel)
{
	em_address_t address;
	em_slice_t item;
	em_uri_t uri;
	bool any = false;

	while(em_list_next(&item, &list, ',')) {
		if(!em_address_parse(&address, item)
				|| (sip_or_tel && !em_uri_parse(&uri, address.uri)))
			return false;
		any = true;
	}
	return any;
}

static bool is_fit_for(const char *name, em_slice_t value)
{
	bool identity = em_slice_is(em_slice(name), "P-Asserted-Identity");

	if(!is_one_line(value))
		return false;
	if(identity || em_slice_is(em_slice(name), "Geolocation"))
		return is_address_list(value, identity);
	return true;
}

bool em_redirect_header(em_buffer_t *value, const em_redirect_target_t *target,
		const char *name)
{
	em_slice_t rest = target->headers, escaped;
	size_t start = value->len;

	while(next_embedded(&escaped, &rest, name)) {
		size_t kept = value->len, from;

		if(kept > start)
			em_buffer_add(value, EM_LITERAL(", "));
		from = value->len;
		add_unescaped(value, escaped);
		if(value->failed)
			return false;
		if(!is_fit_for(name, em_slice_skip(em_buffer_text(value), from))) {
			value->len = kept;
			value->s[kept] = '\0';
		}
	}
	return value->len > start;
}
