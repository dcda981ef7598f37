#include "pcscf/headers.h"

#include "common/node.h"
#include "engine/buffer.h"
#include "engine/hot.h"
#include "engine/registration/request.h"
#include "engine/uri.h"
#include "pcscf/statistics.h"

#define CALLBACK "psap-callback"
#define MOST_UNREADABLE_HEADERS 32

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

/* The parser reads the buffer and not the lumps, so the line is first made
 * into a header that it accepts. */
static bool drop_next_line(sip_msg_t *msg)
{
	em_slice_t rest = em_slice_between(msg->unparsed, msg->buf + msg->len);
	em_slice_t line = em_slice_cut(&rest, '\n'), name = line;
	em_header_t header = {.name = em_slice_trim(em_slice_cut(&name, ':'))};

	if(line.len < 2 || !rest.len || em_header_is(&header, "Via")
			|| em_header_is(&header, "To") || em_header_is(&header, "CSeq"))
		return false;
	while(rest.len && (rest.s[0] == ' ' || rest.s[0] == '\t'))
		em_slice_cut(&rest, '\n');
	msg->unparsed[0] = 'X';
	msg->unparsed[1] = ':';
	return em_sip_remove(msg, em_slice_between(line.s, rest.s));
}

/* The parser lets these pass, and then maxfwd or sanity refuse the request. */
static bool drop_unless_number(
		sip_msg_t *msg, hdr_field_t **first, uint64_t highest)
{
	hdr_field_t *header = *first;
	em_slice_t value;
	uint64_t number;

	if(!header || header->parsed)
		return false;
	value = em_slice_trim(em_from_str(header->body));
	if(em_slice_to_uint(&number, value, 10) && number <= highest)
		return false;
	*first = next_sibling_hdr(header);
	header->type = HDR_OTHER_T;
	return em_sip_remove(
			msg, (em_slice_t){header->name.s, (size_t)header->len});
}

void em_headers_drop_unreadable(sip_msg_t *msg)
{
	int count = 0;

	while(count < MOST_UNREADABLE_HEADERS && !em_headers_parse(msg)
			&& drop_next_line(msg))
		count++;
	while(drop_unless_number(msg, &msg->maxforwards, UINT8_MAX)
			|| drop_unless_number(msg, &msg->expires, UINT32_MAX))
		count++;
	if(!count)
		return;
	counter_add(em_pcscf_counters.headers_dropped, count);
	LM_WARN("call %s: dropped %d unreadable header lines\n",
			em_loggable_call_id(msg), count);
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

static hdr_field_t *next_callback_claim(hdr_field_t *header)
{
	while(header
			&& (header->type != HDR_PRIORITY_T
					|| !contains(em_from_str(header->body), CALLBACK)))
		header = header->next;
	return header;
}

bool em_headers_claim_callback(sip_msg_t *msg)
{
	em_headers_parse(msg);
	return next_callback_claim(msg->priority);
}

EM_HOT void em_headers_drop_callback_claim(sip_msg_t *msg)
{
	em_headers_parse(msg);
	for(hdr_field_t *header = next_callback_claim(msg->priority); header;
			header = next_callback_claim(header->next))
		em_sip_remove(msg, (em_slice_t){header->name.s, (size_t)header->len});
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
	em_slice_t headers = em_sip_message(msg).headers;
	em_header_t header;
	bool done = true;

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
