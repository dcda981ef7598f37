#include "engine/uri.h"

#include <arpa/inet.h>

static bool is_alnum(char c)
{
	return em_is_digit(c) || (em_lower(c) >= 'a' && em_lower(c) <= 'z');
}

static bool is_made_of(em_slice_t text, const char *punctuation)
{
	for(size_t i = 0; i < text.len; i++)
		if(!is_alnum(text.s[i])
				&& (!text.s[i] || !strchr(punctuation, text.s[i])))
			return false;
	return text.len > 0;
}

static bool is_phone_number(em_slice_t number)
{
	bool has_digit = false;

	for(size_t i = number.len && number.s[0] == '+'; i < number.len; i++) {
		if(em_hex_value(number.s[i]) < 0 && !strchr("-.()*#%", number.s[i]))
			return false;
		has_digit |= em_is_digit(number.s[i]);
	}
	return has_digit;
}

static bool is_host(em_slice_t host)
{
	char text[INET6_ADDRSTRLEN];
	struct in6_addr address;

	if(host.len < 2 || host.s[0] != '[')
		return is_made_of(host, "-._") && is_alnum(host.s[0]);
	return host.s[host.len - 1] == ']'
		   && em_slice_copy(
				   text, sizeof(text), (em_slice_t){host.s + 1, host.len - 2})
		   && inet_pton(AF_INET6, text, &address) == 1;
}

static bool read_host_and_port(em_uri_t *uri, em_slice_t text)
{
	const char *colon = text.len ? memrchr(text.s, ':', text.len) : NULL;
	uint64_t port;

	uri->host = text;
	if(colon && text.s[text.len - 1] != ']') {
		uri->host = em_slice_between(text.s, colon);
		if(!em_slice_to_uint(&port, em_slice_skip(text, uri->host.len + 1), 10)
				|| port == 0 || port > UINT16_MAX)
			return false;
		uri->port = (uint16_t)port;
	}
	return is_host(uri->host);
}

static bool read_sip(em_uri_t *uri, em_slice_t text)
{
	em_slice_t address;

	uri->headers = text;
	address = em_slice_cut(&uri->headers, '?');
	if(address.len && memchr(address.s, '@', address.len)) {
		uri->user = em_slice_cut(&address, '@');
		if(!uri->user.len)
			return false;
	}
	uri->params = address;
	return read_host_and_port(uri, em_slice_cut(&uri->params, ';'));
}

bool em_uri_parse(em_uri_t *uri, em_slice_t text)
{
	em_uri_t found = {0};
	em_slice_t scheme;

	if(!is_made_of(text, "-_.!~*'()%&=+$,;?/:@[]#"))
		return false;
	scheme = em_slice_cut(&text, ':');
	if(em_slice_is(scheme, "tel")) {
		found.scheme = EM_SCHEME_TEL;
		found.user = em_slice_cut(&text, ';');
		found.params = text;
		if(!is_phone_number(found.user))
			return false;
	} else if(em_slice_is(scheme, "sip") || em_slice_is(scheme, "sips")) {
		found.scheme = scheme.len == 3 ? EM_SCHEME_SIP : EM_SCHEME_SIPS;
		if(!read_sip(&found, text))
			return false;
	} else {
		return false;
	}
	*uri = found;
	return true;
}

bool em_uri_is_target(em_slice_t text)
{
	em_uri_t uri;

	return text.len < EM_URI_SIZE && em_uri_parse(&uri, text)
		   && !memchr(text.s, '?', text.len);
}

/* A trailing lr says how to route, and not where. */
static em_slice_t without_lr(const char *uri)
{
	em_slice_t text = em_slice(uri);

	if(text.len > 3 && em_slice_is(em_slice_skip(text, text.len - 3), ";lr"))
		text.len -= 3;
	return text;
}

bool em_same_target(const char *a, const char *b)
{
	return em_slice_equal_nocase(without_lr(a), without_lr(b));
}
