#include "scscf/private_id.h"

#include "core/parser/digest/digest.h"
#include "core/parser/parse_to.h"

#include "common/sip.h"
#include "engine/registration/identity.h"
#include "scscf/workers.h"

static const dig_cred_t *digest_of(const struct hdr_field *header)
{
	return &((auth_body_t *)header->parsed)->digest;
}

/* The credentials that the auth module has verified, if it was the one. */
static const dig_cred_t *marked_credentials(const sip_msg_t *msg)
{
	struct hdr_field *header;

	get_authorized_cred(msg->authorization, &header);
	if(!header)
		get_authorized_cred(msg->proxy_auth, &header);
	return header ? digest_of(header) : NULL;
}

/* ims_auth marks nothing, so all digest credentials have to name one user. */
static bool read_claimed_credentials(
		const dig_cred_t **claimed, sip_msg_t *msg, em_error_t *error)
{
	for(struct hdr_field *header = msg->authorization; header;
			header = next_sibling_hdr(header)) {
		int status = parse_credentials(header);

		if(status < 0)
			return em_fail(error, "Authorization is malformed");
		if(status > 0) /* another scheme */
			continue;
		if(*claimed
				&& !em_slice_equal(em_from_str((*claimed)->username.whole),
						em_from_str(digest_of(header)->username.whole)))
			return em_fail(error, "Authorization names more than one user");
		*claimed = digest_of(header);
	}
	return true;
}

/* The host has checked the URI that Kamailio's parser found. If ours were
 * another, one user could take another's callbacks. */
static bool is_the_hosts_to(const sip_msg_t *msg, em_slice_t public_id)
{
	str uri = msg->to && msg->to->parsed ? get_to(msg)->uri : (str){NULL, 0};

	return uri.s && public_id.s >= uri.s
		   && public_id.s + public_id.len <= uri.s + uri.len;
}

static void add_domain(em_buffer_t *out, em_slice_t domain)
{
	size_t start = out->len;

	if(domain.len)
		em_buffer_printf(out, "@%.*s", EM_FMT(domain));
	for(size_t i = start; i < out->len; i++)
		out->s[i] = em_lower(out->s[i]);
}

/* Only what auth looks the password up by. It ignores the realm's case and all
 * before a colon, so each such spelling would be a further binding. */
static void write_username(em_buffer_t *out, const dig_cred_t *credentials)
{
	const struct username *name = &credentials->username;

	em_buffer_add(out, em_from_str(name->user));
	add_domain(out,
			em_from_str(name->domain.len ? name->domain : credentials->realm));
}

/* Exactly as ims_auth has given it to the HSS: for a username with no domain,
 * the To identity, as TS 24.229 5.4.1.2.1 has it without credentials. */
static void write_for_hss(
		em_buffer_t *out, const dig_cred_t *claimed, em_slice_t public_id)
{
	em_slice_t rest = em_slice_skip(
			public_id, em_slice_starts(public_id, "sip:") ? 4 : 0);

	em_buffer_add(out, claimed && claimed->username.domain.s
							   ? em_from_str(claimed->username.whole)
							   : em_slice_cut(&rest, ';'));
}

static void write_from_to(em_buffer_t *out, em_slice_t public_id)
{
	em_identity_key_t key;
	em_uri_t uri;

	if(!em_identity_key(&key, public_id) || !em_uri_parse(&uri, public_id))
		return;
	em_buffer_add(out, (em_slice_t){key.text, key.len});
	if(!memchr(key.text, '@', key.len))
		add_domain(out, uri.host);
}

bool em_private_id_write(em_buffer_t *out, sip_msg_t *msg, em_slice_t public_id,
		em_error_t *error)
{
	const dig_cred_t *verified = marked_credentials(msg), *claimed = NULL;

	if(!is_the_hosts_to(msg, public_id))
		return em_fail(error, "To is not one address");
	if(!verified && !read_claimed_credentials(&claimed, msg, error))
		return false;
	if(verified)
		write_username(out, verified);
	else if(em_hss_worker.is_wanted)
		write_for_hss(out, claimed, public_id);
	else if(claimed && claimed->username.user.len)
		write_username(out, claimed);
	else
		write_from_to(out, public_id);
	return true;
}
