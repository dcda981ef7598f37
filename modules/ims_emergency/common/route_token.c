#include "common/route_token.h"

#include <stdio.h>

#include "core/crypto/sha256.h"
#include "core/parser/parse_from.h"
#include "modules/rr/api.h"

#include "common/node.h"
#include "common/sip.h"

#define PARAMETER "em"
#define SIGNATURE_LEN 16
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
static void sign(char signature[SHA256_DIGEST_STRING_LENGTH], char mark,
		const sip_msg_t *msg, em_slice_t caller_tag)
{
	SHA256_CTX hash;

	sr_SHA256_Init(&hash);
	sr_SHA256_Update(&hash, key, sizeof(key));
	hash_field(&hash, (em_slice_t){&mark, 1});
	hash_field(&hash, em_slice_trim(em_from_str(msg->callid->body)));
	hash_field(&hash, caller_tag);
	sr_SHA256_End(&hash, signature);
	signature[SIGNATURE_LEN] = '\0';
}

static em_slice_t from_tag(sip_msg_t *msg)
{
	return parse_from_header(msg) == 0 ? em_from_str(get_from(msg)->tag_value)
									   : (em_slice_t){NULL, 0};
}

bool em_route_token_add(sip_msg_t *msg, char mark)
{
	char signature[SHA256_DIGEST_STRING_LENGTH], text[80];
	str parameter = {text, 0};

	if(!rr.add_rr_param || !msg->callid)
		return false;
	sign(signature, mark, msg, from_tag(msg));
	parameter.len = snprintf(
			text, sizeof(text), ";" PARAMETER "=%c%s", mark, signature);
	return rr.add_rr_param(msg, &parameter) == 0;
}

static bool is_signed(
		em_slice_t value, const sip_msg_t *msg, em_slice_t caller_tag)
{
	char expected[SHA256_DIGEST_STRING_LENGTH];
	int difference = 0;

	sign(expected, value.s[0], msg, caller_tag);
	for(size_t i = 0; i < SIGNATURE_LEN; i++)
		difference |= expected[i] ^ value.s[i + 1];
	return difference == 0;
}

bool em_route_token_read(em_route_token_t *token, sip_msg_t *msg)
{
	em_slice_t routes, top, value, params, ftag;
	em_address_t address;

	if(!rr.add_rr_param || !msg->callid || !em_sip_in_dialog(msg)
			|| parse_headers(msg, HDR_ROUTE_F, 0) < 0 || !msg->route)
		return false;
	routes = em_from_str(msg->route->body);
	if(!em_list_next(&top, &routes, ',') || !em_address_parse(&address, top))
		return false;
	params = address.uri;
	em_slice_cut(&params, ';');
	if(!em_param_find(&value, params, PARAMETER)
			|| value.len != SIGNATURE_LEN + 1)
		return false;

	token->mark = value.s[0];
	token->from_caller = is_signed(value, msg, from_tag(msg));
	token->is_genuine =
			token->from_caller
			|| is_signed(value, msg, em_from_str(get_to(msg)->tag_value));
	if(!token->is_genuine)
		token->from_caller = !em_param_find(&ftag, params, "ftag")
							 || em_slice_equal(ftag, from_tag(msg));
	return true;
}

bool em_route_token_is_genuine(sip_msg_t *msg)
{
	em_route_token_t token;

	return em_route_token_read(&token, msg) && token.is_genuine;
}
