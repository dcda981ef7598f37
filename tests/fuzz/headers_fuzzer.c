/* The header walker, and what the P-CSCF and S-CSCF read with it. The body
 * doubles as an HSS's user profile. */
#include "engine/registration/identity.h"
#include "engine/registration/profile.h"
#include "engine/registration/request.h"
#include "engine/service/asserted.h"
#include "engine/service/admission.h"
#include "fuzz.h"

static void check_header(const em_header_t *header)
{
	em_slice_t list = header->value, item;
	em_identity_key_t key;
	em_address_t address;
	em_param_t param;

	while(em_list_next(&item, &list, ',')) {
		if(!em_address_parse(&address, item))
			continue;
		REQUIRE(lies_within(address.uri, header->whole));
		REQUIRE(!em_identity_key(&key, address.uri)
				|| em_identity_same(address.uri, address.uri));
		while(em_param_next(&param, &address.params))
			REQUIRE(lies_within(param.value, header->whole));
	}
}

static void check_as_call(em_message_t message)
{
	static const char implicit_set[] = "<sip:alice@ims.test>,<tel:+15550100>";
	static const em_country_plan_t plan = {.home = {1, {EM_COUNTRY('D', 'E')}}};
	static const em_service_t service = {.urn = EM_SERVICE_SOS};
	em_asserted_t asserted =
			em_asserted_choose(em_slice(implicit_set), message.headers);
	em_caller_t caller;
	em_call_facts_t call = {
			.message = message, .service = &service, .caller = &caller};
	em_admission_t policy = {.unserved_access = EM_LITERAL("IEEE"),
			.unserved_areas = EM_LITERAL("262-1-3")};

	for(size_t i = 0; i < asserted.count; i++)
		REQUIRE(lies_within(asserted.uris[i], em_slice(implicit_set)));
	em_caller_read(&caller, &plan, message.headers, true, 0);
	REQUIRE(em_admission_decide(&policy, &plan, &call) < EM_REFUSAL_NO_ECSCF);
}

/* Nothing that was received may end the headers of the 200 early. */
static void check_as_register(em_slice_t headers)
{
	static const em_lifetimes_t lifetimes = {60, 600, 3600};
	em_register_t request = {.text.allocator = &em_heap};
	em_buffer_t answer = {.allocator = &em_heap};
	em_register_kind_t kind =
			em_register_read(&request, headers, &lifetimes, NULL);

	em_register_has_sos_contact(headers);
	request.binding.private_id = EM_LITERAL("alice@ims.test");
	if(kind == EM_REGISTER_BIND && em_binding_check(&request.binding, NULL)) {
		REQUIRE(request.lifetime >= lifetimes.min
				&& request.lifetime <= lifetimes.max);
		em_register_write_answer(&answer, &request.binding,
				em_register_call_info(headers, true), 0);
		REQUIRE(em_message_split(em_buffer_text(&answer)).headers.len
				== answer.len);
	}
	em_buffer_free(&request.text);
	em_buffer_free(&answer);
}

static void check_as_profile(em_slice_t xml)
{
	em_profile_t profile = {.identities.allocator = &em_heap,
			.barred_identities.allocator = &em_heap};

	if(em_profile_read(&profile, xml, NULL))
		REQUIRE(is_one_line(em_buffer_text(&profile.identities)));
	em_buffer_free(&profile.identities);
	em_buffer_free(&profile.barred_identities);
}

void fuzz(em_slice_t input)
{
	em_message_t message = em_message_split(input);
	em_slice_t rest = message.headers;
	em_header_t header;

	while(em_header_next(&header, &rest))
		check_header(&header);
	check_as_call(message);
	check_as_register(message.headers);
	check_as_profile(message.body);
}
