#include "ecscf/identity.h"

#include "common/node.h"
#include "common/sip.h"
#include "ecscf/settings.h"
#include "engine/location/mime.h"

#define ASSERTED "P-Asserted-Identity"
#define IMEI_URN "<urn:gsma:imei:"
#define IMEI_DIGITS 14 /* without the check digit */
#define CALLBACK_DIGITS 7

bool em_identity_is_private(sip_msg_t *msg)
{
	em_values_t values = {.name = "Privacy"};
	em_slice_t value;

	if(!em_ecscf.honour_privacy)
		return false;
	values.headers = em_sip_message(msg).headers;
	while(em_values_next(&value, &values))
		if(em_param_find(NULL, value, "id")
				|| em_param_find(NULL, value, "user")
				|| em_param_find(NULL, value, "header"))
			return true;
	return false;
}

static bool is_revealing(const em_header_t *header)
{
	static const char *const names[] = {ASSERTED, "P-Preferred-Identity",
			"Remote-Party-ID", "Identity", "Geolocation", "Geolocation-Routing",
			"P-Access-Network-Info", "Cellular-Network-Info",
			"P-Cellular-Network-Info", "P-Last-Access-Network-Info"};

	for(size_t i = 0; i < EM_COUNT(names); i++)
		if(em_header_is(header, names[i]))
			return true;
	return false;
}

/* The tag stays, since it is all that names the dialog. */
static void make_anonymous(sip_msg_t *msg, em_slice_t value)
{
	em_address_t address;
	em_slice_t tag;
	char text[256];
	int len;

	if(!em_address_parse(&address, value)
			|| !em_param_find(&tag, address.params, "tag"))
		return;
	len = snprintf(text, sizeof(text),
			"\"Anonymous\" <sip:anonymous@anonymous.invalid>;tag=%.*s",
			EM_FMT(tag));
	if(len > 0 && (size_t)len < sizeof(text))
		em_sip_replace(msg, value, em_slice(text));
}

static bool remove_location_part(const em_part_t *part, void *msg)
{
	if(!em_slice_is(part->type, "application/pidf+xml"))
		return true;
	if(part->whole.len) {
		em_sip_remove(msg, part->whole);
	} else {
		em_sip_remove(msg, part->body);
		em_sip_remove_headers(msg, "Content-Type");
		em_sip_remove_headers(msg, "Content-ID");
	}
	return true;
}

void em_identity_withhold(sip_msg_t *msg)
{
	const char *caller = msg->first_line.type == SIP_REQUEST ? "From" : "To";
	em_message_t message = em_sip_message(msg);
	em_slice_t headers = message.headers;
	em_header_t header;

	while(em_header_next(&header, &headers))
		if(is_revealing(&header))
			em_sip_remove(msg, header.whole);
		else if(em_header_is(&header, caller))
			make_anonymous(msg, header.value);
	/* Content-Length follows an edit only once the body's start is known. */
	if(parse_headers(msg, HDR_EOH_F, 0) == 0)
		em_mime_walk(&message, remove_location_part, msg);
}

void em_identity_restore(sip_msg_t *response, sip_msg_t *request)
{
	em_slice_t from = em_header_value(em_sip_message(response).headers, "From");

	if(from.len && request->from)
		em_sip_replace(response, from,
				em_slice_trim(em_from_str(request->from->body)));
}

/* Reads the instance id of RFC 7254: <urn:gsma:imei:TAC-SNR-spare>. */
static bool read_imei(char digits[IMEI_DIGITS + 1], em_slice_t headers)
{
	em_address_t contact;
	em_slice_t id;
	size_t count = 0;

	if(!em_address_parse(&contact, em_header_value(headers, "Contact"))
			|| !em_param_find(&id, contact.params, "+sip.instance")
			|| !em_slice_starts(id, IMEI_URN))
		return false;
	for(size_t i = strlen(IMEI_URN); i < id.len && count < IMEI_DIGITS; i++)
		if(em_is_digit(id.s[i]))
			digits[count++] = id.s[i];
		else if(id.s[i] != '-')
			break;
	digits[count] = '\0';
	return count == IMEI_DIGITS;
}

void em_identity_assert(sip_msg_t *msg, const char *reference)
{
	char imei[IMEI_DIGITS + 1];
	em_slice_t headers;

	if(reference) {
		em_sip_remove_headers(msg, ASSERTED);
		em_sip_add_header(msg, ASSERTED, "%s", reference);
		return;
	}
	if(!em_is_set(em_ecscf.imei_callback_prefix))
		return;
	headers = em_sip_message(msg).headers;
	if(!em_header_value(headers, ASSERTED).len && read_imei(imei, headers))
		em_sip_add_header(msg, ASSERTED, "<tel:%s%s>",
				em_ecscf.imei_callback_prefix,
				imei + IMEI_DIGITS - CALLBACK_DIGITS);
}
