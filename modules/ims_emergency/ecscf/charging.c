#include "ecscf/charging.h"

#include "core/rand/kam_rand.h"

#include "common/node.h"
#include "common/sip.h"
#include "ecscf/settings.h"
#include "engine/buffer.h"

#define VECTOR "P-Charging-Vector"
#define ADDRESSES "P-Charging-Function-Addresses"

/* access-network-charging-info is a grammar rule (TS 24.229 7.2A.5.2), written
 * as parameters that differ by access. It is whatever is not one of these. */
static bool is_vector_parameter(em_slice_t name)
{
	static const char *const names[] = {"icid-value", "icid-generated-at",
			"orig-ioi", "term-ioi", "transit-ioi", "related-icid",
			"related-icid-generated-at"};

	for(size_t i = 0; i < EM_COUNT(names); i++)
		if(em_slice_is(name, names[i]))
			return true;
	return false;
}

static void save_vector(em_charging_t *saved, em_slice_t vector)
{
	char info[sizeof(saved->access_info)] = "";
	size_t len = 0;
	em_param_t param;

	while(em_param_next(&param, &vector)) {
		em_slice_t value = param.whole;

		em_slice_cut(&value, '=');
		if(em_slice_is(param.name, "icid-value") && !saved->icid[0])
			em_slice_copy(
					saved->icid, sizeof(saved->icid), em_slice_trim(value));
		else if(!is_vector_parameter(param.name) && len < sizeof(info))
			len += (size_t)snprintf(info + len, sizeof(info) - len, ";%.*s",
					EM_FMT(param.whole));
	}
	if(len && len < sizeof(info))
		memcpy(saved->access_info, info, len + 1);
}

void em_charging_save(em_charging_t *saved, sip_msg_t *msg)
{
	em_slice_t headers = em_sip_message(msg).headers;
	em_header_t header;

	for(em_slice_t rest = headers; em_header_find(&header, &rest, VECTOR);)
		save_vector(saved, header.value);
	if(em_header_find(&header, &headers, ADDRESSES))
		em_slice_copy(saved->addresses, sizeof(saved->addresses), header.value);
}

static void remove_both(sip_msg_t *msg)
{
	em_sip_remove_headers(msg, VECTOR);
	em_sip_remove_headers(msg, ADDRESSES);
}

static bool takes_saved_values(const sip_msg_t *msg)
{
	return msg->first_line.type == SIP_REPLY || msg->REQ_METHOD != METHOD_ACK;
}

static void add_missing_addresses(sip_msg_t *msg, const em_charging_t *saved)
{
	if(saved->addresses[0] && takes_saved_values(msg)
			&& !em_header_value(em_sip_message(msg).headers, ADDRESSES).s)
		em_sip_add_joined(msg, ADDRESSES, saved->addresses, "", "");
}

static void add_orig_ioi(em_buffer_t *vector)
{
	const char *ioi = em_ecscf.orig_ioi;

	if(em_is_set(ioi))
		em_buffer_printf(vector,
				strpbrk(ioi, " (),/:;<=>?@[]{}") ? ";orig-ioi=\"%s\""
												 : ";orig-ioi=%s",
				ioi);
}

/* Keeps all but the IOIs, which name other networks' hops. */
static void rewrite_vector(sip_msg_t *msg, const em_charging_t *saved)
{
	em_slice_t received = em_header_value(em_sip_message(msg).headers, VECTOR);
	em_buffer_t vector = {.allocator = &em_heap};
	em_param_t param;

	if(!em_param_find(NULL, received, "icid-value")) {
		if(!saved->icid[0] || !takes_saved_values(msg))
			return;
		em_buffer_printf(&vector, ";icid-value=%s", saved->icid);
	}
	while(em_param_next(&param, &received))
		if(!em_slice_is(param.name, "orig-ioi")
				&& !em_slice_is(param.name, "term-ioi"))
			em_buffer_printf(&vector, ";%.*s", EM_FMT(param.whole));
	add_orig_ioi(&vector);
	if(!vector.failed && em_sip_remove_headers(msg, VECTOR))
		em_sip_add_header(msg, VECTOR, "%s", vector.s + 1);
	em_buffer_free(&vector);
}

void em_charging_send_out(
		sip_msg_t *msg, const em_charging_t *saved, bool to_network)
{
	if(to_network) {
		rewrite_vector(msg, saved);
		add_missing_addresses(msg, saved);
	} else {
		remove_both(msg);
	}
}

void em_charging_send_back(
		sip_msg_t *msg, const em_charging_t *saved, bool from_network)
{
	bool has_vector = from_network
					  && em_header_value(em_sip_message(msg).headers, VECTOR).s;

	if(from_network)
		add_missing_addresses(msg, saved);
	else
		remove_both(msg);
	if(!takes_saved_values(msg))
		return;
	if(!has_vector && saved->icid[0])
		em_sip_add_joined(
				msg, VECTOR, "icid-value=", saved->icid, saved->access_info);
	if(!from_network && saved->addresses[0])
		em_sip_add_joined(msg, ADDRESSES, saved->addresses, "", "");
}

void em_charging_ensure_icid(em_charging_t *saved)
{
	if(!saved->icid[0])
		snprintf(saved->icid, sizeof(saved->icid), "%llx-%x-%08x%08x",
				(unsigned long long)time(NULL), (unsigned)getpid(),
				(unsigned)kam_rand(), (unsigned)kam_rand());
}
