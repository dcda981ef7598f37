#include "common/route_token.h"

#include <stdio.h>

#include "core/crypto/sha256.h"
#include "core/parser/parse_from.h"
#include "modules/rr/api.h"

#include "common/node.h"
#include "common/sip.h"

#define SIGNATURE_LEN 16
#define LONGEST_CLAIM 32
#define TOKEN_SIZE (1 + LONGEST_CLAIM + SIGNATURE_LEN + 1)
#define SHORTEST_SECRET 16

char *em_route_secret;

static rr_api_t rr;
static uint8_t key[SHA256_DIGEST_LENGTH];

/* The length goes in first, so that no two inputs run together alike. */
static void hash_field(SHA256_CTX *hash, em_slice_t field)
{
	uint8_t len[] = {(uint8_t)(field.len >> 8), (uint8_t)field.len};

	sr_SHA256_Update(hash, len, sizeof(len));
	if(field.len)
		sr_SHA256_Update(hash, (const uint8_t *)field.s, field.len);
}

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
	hash_field(&hash, EM_LITERAL("ims_emergency route token"));
	hash_field(&hash, em_slice(secret));
	sr_SHA256_Final(key, &hash);
	return load_rr_api(&rr) == 0;
}

/* Cutting the digest short rules out length extension. */
static void digest(
		char *digits, size_t size, const em_slice_t *fields, size_t count)
{
	char all[SHA256_DIGEST_STRING_LENGTH];
	SHA256_CTX hash;

	sr_SHA256_Init(&hash);
	sr_SHA256_Update(&hash, key, sizeof(key));
	for(size_t i = 0; i < count; i++)
		hash_field(&hash, fields[i]);
	sr_SHA256_End(&hash, all);
	em_slice_copy(digits, size, (em_slice_t){all, size - 1});
}

void em_route_token_digest(char *digits, size_t size, em_slice_t text)
{
	digest(digits, size, &text, 1);
}

/* statement is the mark and the claim. */
static void sign(char signature[SIGNATURE_LEN + 1], em_slice_t statement,
		const sip_msg_t *msg, em_slice_t caller_tag)
{
	em_slice_t fields[] = {statement,
			em_slice_trim(em_from_str(msg->callid->body)), caller_tag};

	digest(signature, SIGNATURE_LEN + 1, fields, EM_COUNT(fields));
}

static em_slice_t from_tag(sip_msg_t *msg)
{
	return parse_from_header(msg) == 0 ? em_from_str(get_from(msg)->tag_value)
									   : (em_slice_t){NULL, 0};
}

static void write_token(
		char text[TOKEN_SIZE], sip_msg_t *msg, char mark, const char *claim)
{
	size_t len = (size_t)sprintf(text, "%c%.*s", mark, LONGEST_CLAIM, claim);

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
