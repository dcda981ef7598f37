#include "engine/registration/binding.h"

#include "engine/header.h"
#include "engine/registration/identity.h"
#include "engine/uri.h"

/* Leaves room for the revisions that only amend the implicit set. */
#define REVISION_STEP 1000

static const struct {
	const char *name;
	size_t offset;
	size_t limit;
} texts[EM_BINDING_TEXTS] = {
		{"Private identity", offsetof(em_binding_t, private_id),
				EM_MAX_NAME_BYTES},
		{"To", offsetof(em_binding_t, public_id), EM_MAX_NAME_BYTES},
		{"Implicit set", offsetof(em_binding_t, identities),
				EM_MAX_FIELD_BYTES},
		{"Implicit set", offsetof(em_binding_t, barred_identities),
				EM_MAX_FIELD_BYTES},
		{"Contact", offsetof(em_binding_t, contact), EM_MAX_FIELD_BYTES},
		{"Path", offsetof(em_binding_t, path), EM_MAX_FIELD_BYTES},
		{"Call-ID", offsetof(em_binding_t, call_id), EM_MAX_NAME_BYTES},
		{"Node name", offsetof(em_binding_t, node), EM_MAX_NAME_BYTES},
};

em_slice_t *em_binding_text(em_binding_t *binding, size_t position)
{
	return (em_slice_t *)((char *)binding + texts[position].offset);
}

size_t em_binding_text_size(em_binding_t binding)
{
	size_t size = 0;

	for(size_t i = 0; i < EM_BINDING_TEXTS; i++)
		size += em_binding_text(&binding, i)->len;
	return size;
}

void em_binding_move_text(em_binding_t *binding, char *room)
{
	for(size_t i = 0; i < EM_BINDING_TEXTS; i++) {
		em_slice_t *text = em_binding_text(binding, i);

		if(text->len)
			memcpy(room, text->s, text->len);
		text->s = room;
		room += text->len;
	}
}

em_binding_t *em_binding_copy(
		const em_binding_t *binding, const em_allocator_t *allocator)
{
	em_binding_t *copy =
			em_alloc(allocator, sizeof(*copy) + em_binding_text_size(*binding));

	if(copy) {
		*copy = *binding;
		em_binding_move_text(copy, (char *)(copy + 1));
	}
	return copy;
}

static bool has_control_character(em_slice_t text)
{
	for(size_t i = 0; i < text.len; i++)
		if((unsigned char)text.s[i] < ' ' || text.s[i] == 0x7f)
			return true;
	return false;
}

/* Whether a header value names a SIP URI, and leaves no quote open. */
static bool is_sip_address(em_slice_t value)
{
	em_address_t address;
	bool quoted = false;

	if(!em_address_parse(&address, value) || !em_uri_is_target(address.uri)
			|| !em_slice_starts(address.uri, "sip") || address.uri.s == value.s)
		return false;
	value = em_slice_trim(address.params);
	for(size_t i = 0; i < value.len; i++) {
		if(quoted && value.s[i] == '\\')
			i++;
		else if(value.s[i] == '"')
			quoted = !quoted;
		else if(!quoted && strchr("<>,", value.s[i]))
			return false;
	}
	return !quoted && (!value.len || value.s[0] == ';');
}

bool em_binding_check(const em_binding_t *binding, em_error_t *error)
{
	em_binding_t rest = *binding;
	em_slice_t item;

	for(size_t i = 0; i < EM_BINDING_TEXTS; i++) {
		item = *em_binding_text(&rest, i);
		if(item.len > texts[i].limit)
			return em_fail(error, "%s is longer than %zu bytes", texts[i].name,
					texts[i].limit);
		if(has_control_character(item))
			return em_fail(
					error, "%s holds a control character", texts[i].name);
	}
	if(!binding->private_id.len)
		return em_fail(error, "Private identity is missing");
	if(!em_uri_is_target(binding->public_id))
		return em_fail(error, "To is not a SIP or tel URI");
	if(!is_sip_address(binding->contact))
		return em_fail(error, "Contact is not a usable SIP address");
	while(em_list_next(&item, &rest.path, ','))
		if(!is_sip_address(item))
			return em_fail(error, "Path is not a list of SIP addresses");
	while(em_binding_next_identity(&item, &rest))
		if(!em_uri_is_target(item))
			return em_fail(error, "Implicit set is not a list of URIs");
	return true;
}

bool em_binding_next_identity(em_slice_t *identity, em_binding_t *rest)
{
	return em_list_next(identity, &rest->identities, ' ')
		   || em_list_next(identity, &rest->barred_identities, ' ')
		   || em_list_next(identity, &rest->public_id, ' ');
}

bool em_binding_has_identity(const em_binding_t *binding, em_slice_t wanted)
{
	em_binding_t rest = *binding;
	em_slice_t identity;

	while(em_binding_next_identity(&identity, &rest))
		if(em_identity_same(identity, wanted))
			return true;
	return false;
}

em_slice_t em_binding_associated(const em_binding_t *binding)
{
	/* Barring does not apply to an emergency (TS 23.167 7.2), but an identity
	 * is shown barred only if the user has no other: it may hold the IMSI. */
	if(binding->identities.len)
		return binding->identities;
	return binding->barred_identities.len ? binding->barred_identities
										  : binding->public_id;
}

em_slice_t em_binding_sip_identity(
		const em_binding_t *binding, em_slice_t called)
{
	em_slice_t list = em_binding_associated(binding), identity, first = {0};

	while(em_list_next(&identity, &list, ' ')) {
		if(!em_slice_starts(identity, "sip"))
			continue;
		if(em_identity_same(identity, called))
			return identity;
		first = first.len ? first : identity;
	}
	return first.len ? first : called;
}

em_slice_t em_binding_contact_uri(const em_binding_t *binding)
{
	em_address_t address = {0};

	em_address_parse(&address, binding->contact);
	return address.uri;
}

em_slice_t em_binding_next_hop(const em_binding_t *binding)
{
	em_slice_t list = binding->path, first;
	em_address_t address = {0};

	if(em_list_next(&first, &list, ','))
		em_address_parse(&address, first);
	return address.uri;
}

bool em_binding_is_stale(const em_binding_t *asked, const em_binding_t *held)
{
	return em_slice_equal(asked->call_id, held->call_id)
		   && asked->cseq <= held->cseq;
}

void em_binding_succeed(
		em_binding_t *binding, const em_binding_t *held, int64_t unix_us)
{
	binding->revision = unix_us;
	if(!held)
		return;
	/* A node with a fast clock made held. The remainder keeps two nodes that
	 * follow it from choosing the same number. */
	if(held->revision + REVISION_STEP > unix_us)
		binding->revision =
				held->revision + REVISION_STEP + unix_us % REVISION_STEP;
	if(em_binding_has_identity(held, binding->public_id)) {
		binding->identities = held->identities;
		binding->barred_identities = held->barred_identities;
	}
}
