#include "pcscf/repair.h"

#include <stdio.h>

#include "core/parser/parse_from.h"
#include "core/parser/parse_uri.h"

#include "common/node.h"
#include "pcscf/headers.h"
#include "pcscf/statistics.h"

#define MOST_UNREADABLE_HEADERS 32

void em_repair_uri(sip_msg_t *msg, const em_request_class_t *class)
{
	char uri[sizeof("tel:") + EM_NUMBER_SIZE];

	if(!class->number[0]) {
		em_use_urn(msg, &class->service);
	} else if(parse_sip_msg_uri(msg) < 0) {
		snprintf(uri, sizeof(uri), "tel:%s", class->number);
		em_sip_set_request_uri(msg, em_slice(uri));
	}
}

/* The parser reads the buffer and not the lumps, so the line is first made
 * into a header that it accepts. */
static bool drop_next_line(sip_msg_t *msg)
{
	em_slice_t rest = em_slice_between(msg->unparsed, msg->buf + msg->len);
	em_slice_t line = em_slice_cut(&rest, '\n'), name = line;
	em_header_t header = {.name = em_slice_trim(em_slice_cut(&name, ':'))};

	if(line.len < 2 || !rest.len || em_header_is(&header, "Via"))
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

/* A NAT that edits the SDP in a datagram may forget the length. The digits are
 * overwritten, since Kamailio has its own lump for them if the body changes. */
static void correct_content_length(sip_msg_t *msg)
{
	hdr_field_t *header = msg->content_length;
	size_t actual = em_sip_message(msg).body.len;
	char text[EM_DECIMAL_SIZE];
	em_slice_t digits;
	str *value;

	if(!header || (size_t)header->parsed == actual)
		return;
	value = &header->body;
	digits = em_slice_of_decimal(text, (int64_t)actual, 0);
	if(digits.len > (size_t)value->len)
		return;
	memset(value->s, ' ', (size_t)value->len);
	memcpy(value->s + value->len - digits.len, digits.s, digits.len);
	header->parsed = (void *)actual;
	counter_inc(em_pcscf_counters.headers_dropped);
	LM_WARN("call %s: corrected Content-Length\n", em_loggable_call_id(msg));
}

void em_repair_headers(sip_msg_t *msg)
{
	int count = 0;

	while(count < MOST_UNREADABLE_HEADERS && !em_headers_parse(msg)
			&& drop_next_line(msg))
		count++;
	while(drop_unless_number(msg, &msg->maxforwards, UINT8_MAX)
			|| drop_unless_number(msg, &msg->expires, UINT32_MAX))
		count++;
	correct_content_length(msg);
	if(!count)
		return;
	counter_add(em_pcscf_counters.headers_dropped, count);
	LM_WARN("call %s: dropped %d unreadable header lines\n",
			em_loggable_call_id(msg), count);
}

/* What starts at the word and ends before a delimiter; empty if none does. */
static em_slice_t find_run(
		em_slice_t text, const char *word, const char *delimiters)
{
	size_t len = strlen(word);

	while(text.len && !em_slice_starts(text, word))
		text = em_slice_skip(text, 1);
	while(len < text.len && !strchr(delimiters, text.s[len]))
		len++;
	return (em_slice_t){text.s, len <= text.len ? len : 0};
}

/* Leaves the URI and the tag alone in the buffer. Without brackets they always
 * fit. Responses, and the PSAP's requests, then have that form too. */
static void reduce_from(sip_msg_t *msg)
{
	static const char *const schemes[] = {"sip:", "sips:", "tel:"};
	static const char ends[] = ";,?<>\" \t\r\n";
	str *value = &msg->from->body;
	char *end = value->s + value->len;
	em_slice_t uri = {0}, tag;

	for(size_t i = 0; i < EM_COUNT(schemes) && !uri.len; i++)
		uri = find_run(em_from_str(*value), schemes[i], ends);
	if(!uri.len)
		return;
	tag = find_run(em_slice_between(uri.s + uri.len, end), ";tag=", ends);
	end = memmove(end - tag.len, tag.s, tag.len);
	end = memmove(end - uri.len, uri.s, uri.len);
	memset(value->s, ' ', (size_t)(end - value->s));
	*value = (str){end, (int)(uri.len + tag.len)};
	counter_inc(em_pcscf_counters.headers_dropped);
	LM_WARN("call %s: dropped the unreadable part of From\n",
			em_loggable_call_id(msg));
}

/* A URI that does not parse, as when To repeats a URN with parameters, stays on
 * the wire. Kamailio is left to believe that it found an empty one. */
static void accept_uri(const hdr_field_t *header)
{
	to_body_t *party = header ? header->parsed : NULL;

	if(party && !party->parsed_uri.user.s && !party->parsed_uri.host.s
			&& parse_uri(party->uri.s, party->uri.len, &party->parsed_uri) < 0)
		party->parsed_uri = (sip_uri_t){.host = {party->uri.s, 0}};
}

void em_repair_from(sip_msg_t *msg)
{
	if(parse_from_header(msg) < 0 && msg->from) {
		reduce_from(msg);
		parse_from_header(msg);
	}
}

void em_repair_parties(sip_msg_t *msg)
{
	em_repair_from(msg);
	accept_uri(msg->from);
	accept_uri(msg->to);
}
