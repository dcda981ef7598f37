#include "engine/registration/identity.h"

#include "engine/header.h"

static bool is_separator(char c)
{
	return c == '-' || c == '.' || c == '(' || c == ')';
}

static bool is_global_number(em_slice_t user)
{
	bool has_digit = false;

	for(size_t i = 1; i < user.len; i++) {
		if(!em_is_digit(user.s[i]) && !is_separator(user.s[i]))
			return false;
		has_digit |= em_is_digit(user.s[i]);
	}
	return has_digit && user.s[0] == '+';
}

/* text may lie in the key itself, at or after its end. */
static void add_number(em_identity_key_t *key, em_slice_t text)
{
	for(size_t i = 0; i < text.len; i++)
		if(!is_separator(text.s[i]))
			key->text[key->len++] = em_lower(text.s[i]);
}

static void add_domain(em_identity_key_t *key, char mark, em_slice_t text)
{
	key->text[key->len++] = mark;
	for(size_t i = 0; i < text.len; i++)
		key->text[key->len++] = em_lower(text.s[i]);
}

bool em_identity_key(em_identity_key_t *key, em_slice_t uri)
{
	em_slice_t user, number, context = {0};
	em_uri_t parts;

	/* A key is shorter than its URI, so this is the only check of its size. */
	if(uri.len >= sizeof(key->text) || !em_uri_parse(&parts, uri)
			|| !em_slice_unescape(key->text, sizeof(key->text),
					em_slice_cut(&parts.user, ':')))
		return false;
	user = em_slice(key->text);
	key->len = user.len;
	number = em_slice_cut(&user, ';');
	if(is_global_number(number)) {
		key->len = 0;
		add_number(key, number);
	} else if(parts.scheme == EM_SCHEME_TEL) {
		key->len = 0;
		add_number(key, number);
		em_param_find(&context, parts.params, "phone-context");
		add_domain(key, ';', context);
	} else {
		add_domain(key, '@', parts.host);
	}
	return true;
}

bool em_identity_same(em_slice_t a, em_slice_t b)
{
	em_identity_key_t first, second;

	return em_identity_key(&first, a) && em_identity_key(&second, b)
		   && first.len == second.len
		   && memcmp(first.text, second.text, first.len) == 0;
}
