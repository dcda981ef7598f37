#include "engine/service/asserted.h"

#include "engine/header.h"
#include "engine/uri.h"

typedef struct member {
	em_slice_t text;
	em_uri_t uri;
} member_t;

/* A wildcard (TS 23.003 13.4A) stands for identities, but is none. */
static bool next_member(member_t *member, em_slice_t *set)
{
	em_address_t address;
	em_slice_t item;

	while(em_list_next(&item, set, ',')) {
		if(em_address_parse(&address, item)
				&& em_uri_parse(&member->uri, address.uri)
				&& !memchr(address.uri.s, '!', address.uri.len)) {
			member->text = address.uri;
			return true;
		}
	}
	return false;
}

static bool is_tel(const em_uri_t *uri)
{
	return uri->scheme == EM_SCHEME_TEL;
}

static em_slice_t skip_separators(em_slice_t number)
{
	while(number.len && strchr("-.()", number.s[0]))
		number = em_slice_skip(number, 1);
	return number;
}

static bool is_same_number(em_slice_t a, em_slice_t b)
{
	for(;; a = em_slice_skip(a, 1), b = em_slice_skip(b, 1)) {
		a = skip_separators(a);
		b = skip_separators(b);
		if(!a.len || !b.len || em_lower(a.s[0]) != em_lower(b.s[0]))
			return !a.len && !b.len;
	}
}

static bool is_same(const em_uri_t *a, const em_uri_t *b)
{
	if(a->scheme != b->scheme)
		return false;
	return is_tel(a) ? is_same_number(a->user, b->user)
					 : em_slice_equal(a->user, b->user)
							   && em_slice_equal_nocase(a->host, b->host);
}

static bool find_member(member_t *member, em_slice_t set, em_slice_t value)
{
	em_address_t address;
	em_uri_t wanted;

	if(!em_address_parse(&address, value)
			|| !em_uri_parse(&wanted, address.uri))
		return false;
	while(next_member(member, &set))
		if(is_same(&member->uri, &wanted))
			return true;
	return false;
}

static bool find_other_kind(member_t *member, em_slice_t set, bool has_tel)
{
	while(next_member(member, &set))
		if(is_tel(&member->uri) != has_tel)
			return true;
	return false;
}

em_asserted_t em_asserted_choose(em_slice_t implicit_set, em_slice_t headers)
{
	em_values_t preferred = {
			.headers = headers, .name = "P-Preferred-Identity"};
	em_slice_t value, members = implicit_set;
	member_t chosen[2] = {0};
	size_t count = 0;

	while(count < 2 && em_values_next(&value, &preferred))
		if(find_member(&chosen[count], implicit_set, value)
				&& (!count || chosen[1].text.s != chosen[0].text.s))
			count++;
	if(!count && next_member(&chosen[0], &members))
		count++;
	if(count == 1
			&& find_other_kind(
					&chosen[1], implicit_set, is_tel(&chosen[0].uri)))
		count++;
	return (em_asserted_t){count, {chosen[0].text, chosen[1].text}};
}
