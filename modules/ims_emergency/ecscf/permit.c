#include "ecscf/permit.h"

#include "core/script_cb.h"

#include "common/sip.h"
#include "ecscf/dialogs.h"
#include "ecscf/way.h"

/* A claim is its holder, and then the way that it is good for. */
#define CALLER 'a'
#define CALLEE 'b'

typedef struct claim {
	char text[1 + EM_WAY_SIZE];
} claim_t;

static claim_t claim_of(char holder, em_way_t way)
{
	claim_t claim = {{holder}};

	memcpy(claim.text + 1, way.text, sizeof(way.text));
	return claim;
}

static bool is_held_by(const em_route_token_t *token, char holder)
{
	return token->claim.len && token->claim.s[0] == holder;
}

void em_permit_issue(sip_msg_t *request, char mark)
{
	claim_t claim = claim_of(CALLEE, em_way_to_caller(request));

	em_route_token_add_claim(request, mark, claim.text);
}

static void exchange_token(sip_msg_t *response, em_slice_t record_route)
{
	em_way_t way = {""};
	em_route_token_t token;
	em_address_t address;
	claim_t claim;

	if(!em_address_parse(&address, record_route) || !em_way_is_own(address.uri)
			|| !em_route_token_of_uri(&token, response, address.uri)
			|| !is_held_by(&token, CALLEE))
		return;
	/* Genuine for this response or not, the PSAP's token goes no further. */
	if(token.is_genuine && response->REPLY_STATUS < 300)
		way = em_way_to_callee(response, address.uri.s);
	claim = claim_of(CALLER, way);
	em_route_token_replace(response, &token, claim.text);
}

/* Not a tm callback: a repeated 200 outlives its transaction, or a restart. */
static int on_response(sip_msg_t *response, unsigned int flags, void *unused)
{
	em_values_t values = {.name = "Record-Route"};
	em_slice_t value;

	(void)flags, (void)unused;
	if(!memmem(response->buf, response->len, EM_TOKEN_OPENING,
			   strlen(EM_TOKEN_OPENING)))
		return 1;
	values.headers = em_sip_message(response).headers;
	while(em_values_next(&value, &values))
		exchange_token(response, value);
	return 1;
}

bool em_permit_init(void)
{
	return register_script_cb(on_response, PRE_SCRIPT_CB | ONREPLY_CB, NULL)
		   == 0;
}

bool em_permit_read(em_route_token_t *token, sip_msg_t *request)
{
	if(!em_route_token_read(token, request))
		return false;
	if(!token->is_genuine)
		return true;
	if(is_held_by(token, CALLEE)) {
		token->from_caller = false;
	} else if(is_held_by(token, CALLER)) {
		token->is_genuine = token->from_caller;
		token->from_caller = true;
	}
	return true;
}

bool em_permit_covers(const em_route_token_t *token, sip_msg_t *request)
{
	em_slice_t granted = em_slice_skip(token->claim, 1);
	em_way_t way = em_way_of_request(request);

	if(!way.text[0])
		return false;
	return em_slice_equal(granted, em_slice(way.text))
		   || (em_way_is_direct(granted)
				   && em_dialogs_knows_target(
						   request, !token->from_caller, &way));
}
