#include "pcscf/headers.h"

#include "common/node.h"
#include "engine/buffer.h"
#include "engine/hot.h"
#include "engine/registration/request.h"
#include "engine/uri.h"

#define CALLBACK "psap-callback"

EM_HOT void em_headers_resume_parser(sip_msg_t *msg)
{
	if(msg->last_header && msg->parsed_flag != HDR_EOH_F)
		msg->unparsed = msg->last_header->name.s + msg->last_header->len;
}

EM_HOT bool em_headers_parse(sip_msg_t *msg)
{
	if(parse_headers(msg, HDR_EOH_F, 0) == 0)
		return true;
	em_headers_resume_parser(msg);
	return false;
}

void em_headers_settle_line_ends(sip_msg_t *msg)
{
	em_slice_t rest;
	char *cr;

	em_headers_parse(msg);
	for(hdr_field_t *header = msg->headers; header; header = header->next)
		if(header->name.s[header->len - 1] == '\r')
			header->name.s[header->len - 1] = '\n';
	rest = em_sip_message(msg).headers;
	while((cr = memchr(rest.s, '\r', rest.len))) {
		rest = em_slice_between(cr + 1, rest.s + rest.len);
		if(!rest.len || rest.s[0] != '\n')
			*cr = ' ';
	}
}

static bool contains(em_slice_t text, const char *word)
{
	for(; text.len; text = em_slice_skip(text, 1))
		if(em_slice_starts(text, word))
			return true;
	return false;
}

/* Removes each value of a header that holds the word. It looks for the bare
 * text, so that no odd quoting hides here what the next node would find. */
static bool drop_values(
		sip_msg_t *msg, const em_header_t *header, const char *word)
{
	em_buffer_t kept = {.allocator = &em_heap};
	em_slice_t list = header->value, value;
	bool done;

	if(!contains(list, word))
		return true;
	while(em_list_next(&value, &list, ','))
		if(!contains(value, word))
			em_buffer_printf(
					&kept, "%s%.*s", kept.len ? ", " : "", EM_FMT(value));
	done = kept.len && !kept.failed
				   ? em_sip_replace(msg, header->value, em_buffer_text(&kept))
				   : em_sip_remove(msg, header->whole);
	em_buffer_free(&kept);
	return done;
}

static bool next_callback_claim(em_header_t *header, em_slice_t *headers)
{
	while(em_header_find(header, headers, "Priority"))
		if(contains(header->value, CALLBACK))
			return true;
	return false;
}

bool em_headers_claim_callback(const sip_msg_t *msg)
{
	em_slice_t headers = em_sip_message(msg).headers;
	em_header_t header;

	return next_callback_claim(&header, &headers);
}

/* Spares nearly every request a walk through its lines. To Kamailio, a line
 * that stands inside To's quoted name is no header; to other readers it is. */
static bool may_claim_callback(const sip_msg_t *msg)
{
	for(const hdr_field_t *field = msg->headers; field; field = field->next)
		if(field->type == HDR_PRIORITY_T
				|| (field->type == HDR_TO_T
						&& memchr(field->body.s, '\n', field->body.len)))
			if(contains(em_from_str(field->body), CALLBACK))
				return true;
	return false;
}

EM_HOT void em_headers_drop_callback_claim(sip_msg_t *msg)
{
	em_slice_t headers;
	em_header_t header;

	em_headers_parse(msg);
	if(!may_claim_callback(msg))
		return;
	em_headers_settle_line_ends(msg);
	headers = em_sip_message(msg).headers;
	while(next_callback_claim(&header, &headers))
		em_sip_remove(msg, header.whole);
}

bool em_headers_distrust(sip_msg_t *msg)
{
	/* With no word, the whole header goes. */
	static const struct {
		const char *name, *word;
	} rules[] = {
			{"P-Asserted-Identity", NULL},
			{"P-Preferred-Identity", NULL},
			{"P-Asserted-Service", NULL},
			{"P-Served-User", NULL},
			{"P-Charging-Vector", NULL},
			{"P-Charging-Function-Addresses", NULL},
			{"Resource-Priority", NULL},
			{"Priority", CALLBACK},
			{"P-Access-Network-Info", "network-provided"},
			/* RFC 3329 2.3.1; a PSAP would answer these with 420. */
			{"Security-Client", NULL},
			{"Security-Verify", NULL},
			{"Require", "sec-agree"},
			{"Proxy-Require", "sec-agree"},
	};
	em_slice_t headers;
	em_header_t header;
	bool done = true;

	em_headers_settle_line_ends(msg);
	headers = em_sip_message(msg).headers;
	while(em_header_next(&header, &headers))
		for(size_t i = 0; i < EM_COUNT(rules); i++)
			if(em_header_is(&header, rules[i].name))
				done &= rules[i].word ? drop_values(msg, &header, rules[i].word)
									  : em_sip_remove(msg, header.whole);
	return done;
}

void em_headers_drop_charging(sip_msg_t *msg)
{
	em_sip_remove_headers(msg, "P-Charging-Vector");
	em_sip_remove_headers(msg, "P-Charging-Function-Addresses");
}

bool em_uri_has_param(em_slice_t uri, const char *name)
{
	em_uri_t parsed;

	return em_uri_parse(&parsed, uri)
		   && em_param_find(NULL, parsed.params, name);
}

bool em_headers_mark_emergency(const sip_msg_t *msg)
{
	em_slice_t headers = em_sip_message(msg).headers;

	return em_register_has_sos_contact(headers)
		   || em_register_call_info(headers, em_node.test_calls).len;
}
