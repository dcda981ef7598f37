#include "common/route_token.h"

#include <stdio.h>

#include "core/crypto/sha256.h"
#include "core/parser/parse_from.h"
#include "modules/rr/api.h"

#include "common/node.h"
#include "common/sip.h"
#include "engine/siphash.h"

#define SIGNATURE_LEN 16
#define LONGEST_CLAIM 32
#define TOKEN_SIZE (1 + LONGEST_CLAIM + SIGNATURE_LEN + 1)
#define SHORTEST_SECRET 16
#define KEY_LABEL "ims_emergency route token"

char *em_route_secret;

static rr_api_t rr;
static uint8_t key[SHA256_DIGEST_LENGTH];

/* Something that outsiders cannot know and that a restart does not change. */
static bool read_machine_secret(char *secret, int size)
{
	static const char *const paths[] = {
			"/etc/machine-id", "/proc/sys/kernel/random/boot_id"};
	bool found = false;

	for(size_t i = 0; i < EM_COUNT(paths) && !found; i++) {
		FILE *file = fopen(paths[i], "r");

		if(!file)
			continue;
		found = fgets(secret, size, file) && strlen(secret) >= SHORTEST_SECRET;
		fclose(file);
	}
	return found;
}

bool em_route_token_init(void)
{
	const char *secret = em_route_secret;
	char machine_secret[64];
	SHA256_CTX hash;

	if(em_is_set(secret) && strlen(secret) < SHORTEST_SECRET)
		return em_bad_parameter("route_secret",
				"it needs at least %d characters", SHORTEST_SECRET);
	if(!module_loaded("rr"))
		return true;
	if(!em_is_set(secret)) {
		if(!read_machine_secret(machine_secret, sizeof(machine_secret)))
			return em_bad_parameter("route_secret",
					"set it, since this machine has no /etc/machine-id");
		secret = machine_secret;
	}
	sr_SHA256_Init(&hash);
	sr_SHA256_Update(&hash, (const uint8_t *)KEY_LABEL, sizeof(KEY_LABEL));
	sr_SHA256_Update(&hash, (const uint8_t *)secret, strlen(secret));
	sr_SHA256_Final(key, &hash);
	return load_rr_api(&rr) == 0;
}

/* Each field's length goes in first, so that no two inputs run together. */
static void digest(char *digits, size_t size, const em_slice_t *fields,
		size_t count, bool ignore_case)
{
	em_siphash_t hash;
	uint64_t sum;

	em_siphash_start(&hash, key);
	em_siphash_add(&hash, ignore_case);
	for(const em_slice_t *field = fields; field < fields + count; field++) {
		em_siphash_add(&hash, (uint8_t)(field->len >> 8));
		em_siphash_add(&hash, (uint8_t)field->len);
		for(size_t i = 0; i < field->len; i++)
			em_siphash_add(&hash, (uint8_t)(ignore_case ? em_lower(field->s[i])
														: field->s[i]));
	}
	sum = em_siphash_end(&hash);
	for(size_t i = 0; i + 1 < size; i++, sum >>= 4)
		digits[i] = "0123456789abcdef"[sum & 0xf];
	digits[size - 1] = '\0';
}

void em_route_token_digest(
		char *digits, size_t size, const em_slice_t *fields, size_t count)
{
	digest(digits, size, fields, count, true);
}

/* statement is the mark and the claim. */
static void sign(char signature[SIGNATURE_LEN + 1], em_slice_t statement,
		const sip_msg_t *msg, em_slice_t caller_tag)
{
	em_slice_t fields[] = {statement,
			em_slice_trim(em_from_str(msg->callid->body)), caller_tag};

	digest(signature, SIGNATURE_LEN + 1, fields, EM_COUNT(fields), false);
}

static em_slice_t from_tag(sip_msg_t *msg)
{
	return parse_from_header(msg) == 0 ? em_from_str(get_from(msg)->tag_value)
									   : (em_slice_t){NULL, 0};
}

static void write_token(
		char text[TOKEN_SIZE], sip_msg_t *msg, char mark, const char *claim)
{
	size_t len = 1 + strnlen(claim, LONGEST_CLAIM);

	text[0] = mark;
	memcpy(text + 1, claim, len - 1);
	sign(text + len, (em_slice_t){text, len}, msg, from_tag(msg));
}

bool em_route_token_add_claim(sip_msg_t *msg, char mark, const char *claim)
{
	char text[sizeof(EM_TOKEN_OPENING) + TOKEN_SIZE] = EM_TOKEN_OPENING;
	str parameter;

	if(!rr.add_rr_param || !msg->callid)
		return false;
	write_token(text + strlen(EM_TOKEN_OPENING), msg, mark, claim);
	parameter = em_to_str(em_slice(text));
	return rr.add_rr_param(msg, &parameter) == 0;
}

bool em_route_token_add(sip_msg_t *msg, char mark)
{
	return em_route_token_add_claim(msg, mark, "");
}

bool em_route_token_replace(
		sip_msg_t *response, const em_route_token_t *token, const char *claim)
{
	char text[TOKEN_SIZE];

	write_token(text, response, token->mark, claim);
	return em_sip_replace(response, token->text, em_slice(text));
}

static bool is_signed(
		em_slice_t text, const sip_msg_t *msg, em_slice_t caller_tag)
{
	em_slice_t statement = {text.s, text.len - SIGNATURE_LEN};
	char expected[SIGNATURE_LEN + 1];
	int difference = 0;

	sign(expected, statement, msg, caller_tag);
	for(size_t i = 0; i < SIGNATURE_LEN; i++)
		difference |= expected[i] ^ text.s[statement.len + i];
	return difference == 0;
}

bool em_route_token_of_uri(
		em_route_token_t *token, sip_msg_t *msg, em_slice_t uri)
{
	em_slice_t params = uri, text, ftag;

	em_slice_cut(&params, ';');
	if(!rr.add_rr_param || !em_param_find(&text, params, EM_TOKEN_PARAMETER)
			|| text.len <= SIGNATURE_LEN || text.len >= TOKEN_SIZE
			|| parse_headers(msg, HDR_CALLID_F, 0) < 0 || !msg->callid)
		return false;

	token->text = text;
	token->mark = text.s[0];
	token->claim = (em_slice_t){text.s + 1, text.len - SIGNATURE_LEN - 1};
	token->from_caller = is_signed(text, msg, from_tag(msg));
	token->is_genuine = token->from_caller
						|| (em_sip_in_dialog(msg)
								&& is_signed(text, msg,
										em_from_str(get_to(msg)->tag_value)));
	if(!token->is_genuine)
		token->from_caller = !em_param_find(&ftag, params, "ftag")
							 || em_slice_equal(ftag, from_tag(msg));
	return true;
}

bool em_route_token_read(em_route_token_t *token, sip_msg_t *msg)
{
	em_slice_t routes, top;
	em_address_t address;

	if(!em_sip_in_dialog(msg) || parse_headers(msg, HDR_ROUTE_F, 0) < 0
			|| !msg->route)
		return false;
	routes = em_from_str(msg->route->body);
	return em_list_next(&top, &routes, ',') && em_address_parse(&address, top)
		   && em_route_token_of_uri(token, msg, address.uri);
}
