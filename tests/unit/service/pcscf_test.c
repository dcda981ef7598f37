#include <libxml/parser.h>
#include <stdio.h>

#include "engine/service/alt_service.h"
#include "engine/service/asserted.h"
#include "engine/service/admission.h"
#include "support/testing.h"

static void write_body(const em_allocator_t *allocator, void *context)
{
	em_buffer_t body = {.allocator = allocator};
	bool written = em_alt_service_write(
			&body, em_slice(" a<b "), EM_LITERAL(EM_ACTION_REGISTER));

	(void)context;
	assert_int_equal(written, !allocation_was_refused());
	if(written)
		assert_string_equal(body.s,
				"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
				"<ims-3gpp version=\"1\"><alternative-service>"
				"<type>emergency</type><reason>a&lt;b</reason>"
				"<action>emergency-registration</action>"
				"</alternative-service></ims-3gpp>\n");
	em_buffer_free(&body);
}

TEST(the_body_of_a_380)
{
	fail_each_allocation(write_body, NULL);
}

TEST(a_reason_is_refused_or_comes_back_as_text)
{
	static const char alphabet[] = "a<>&\"]%\r\n\x01\xc3\xa4\xc0\xed\xa0\x80";
	uint64_t seed = 1;
	int written = 0;

	for(int round = 0; round < 20000; round++) {
		em_buffer_t body = {.allocator = &em_heap};
		char reason[] = "[....]";
		xmlDoc *document;
		xmlChar *text;

		for(size_t i = 1; i < 5; i++)
			reason[i] = alphabet[random_next(&seed) % strlen(alphabet)];
		if(!em_alt_service_write(&body, em_slice(reason), em_slice(NULL)))
			continue;
		written++;
		document = xmlReadMemory(body.s, (int)body.len, NULL, NULL, 0);
		assert_non_null(document);
		text = xmlNodeGetContent(
				xmlDocGetRootElement(document)->children->last);
		assert_string_equal((char *)text, reason);
		xmlFree(text);
		xmlFreeDoc(document);
		em_buffer_free(&body);
	}
	assert_in_range(written, 1000, 19000);
}

TEST(asserted_identities)
{
	static const char set[] = "<sip:!.*!@ims.test>,<sip:a@ims.test>,"
							  "<tel:+1555>,<sip:b@ims.test>,<tel:+1666>,";
	static const char *const cases[][3] = {
			{set, "", "sip:a@ims.test tel:+1555"},
			{set, "\"B\" <sip:b@IMS.test;x=1>", "sip:b@ims.test tel:+1555"},
			{set, "<sip:B@ims.test>", "sip:a@ims.test tel:+1555"},
			{set, "tel:+1-666", "tel:+1666 sip:a@ims.test"},
			{set, "<tel:+166>", "sip:a@ims.test tel:+1555"},
			{set, "<tel:+1666>,<sip:b@ims.test>", "tel:+1666 sip:b@ims.test"},
			{set, "<tel:+1666>,<tel:+1666>", "tel:+1666 sip:a@ims.test"},
			{set, "<sip:!.*!@ims.test>,<", "sip:a@ims.test tel:+1555"},
			{"<tel:+1555>", "", "tel:+1555 "},
			{"", "<sip:a@ims.test>", " "},
	};

	for(size_t i = 0; i < EM_COUNT(cases); i++) {
		char headers[128], text[128];
		em_asserted_t found;

		snprintf(headers, sizeof(headers), "P-Preferred-Identity: %s\r\n",
				cases[i][1]);
		found = em_asserted_choose(em_slice(cases[i][0]), em_slice(headers));
		for(size_t unused = found.count; unused < 2; unused++)
			found.uris[unused].len = 0;
		snprintf(text, sizeof(text), "%.*s %.*s", EM_FMT(found.uris[0]),
				EM_FMT(found.uris[1]));
		assert_string_equal(text, cases[i][2]);
	}
}

TEST(refusals_that_depend_on_registration)
{
	enum {
		DIALLED = 1,
		REGISTERED = 2,
		FOR_EMERGENCY = 4,
		ROAMER = 8
	};
	static const struct {
		const char *refuse;
		int facts;
		const char *reason;
	} cases[] = {
			{"", DIALLED | ROAMER, ""},
			{"roamer", REGISTERED, ""},
			{"roamer", REGISTERED | ROAMER, "roamer"},
			{"roamer", REGISTERED | FOR_EMERGENCY | ROAMER, ""},
			{"unregistered", REGISTERED, ""},
			{"unregistered", 0, "unregistered"},
			{"no_emergency_registration", REGISTERED | FOR_EMERGENCY, ""},
			{"unrecognised, no_emergency_registration", DIALLED | REGISTERED,
					"no_emergency_registration"},
	};
	em_country_plan_t plan = {.home = {1, {EM_COUNTRY('D', 'E')}}};
	em_service_t service = {.urn = EM_SERVICE_SOS};

	for(size_t i = 0; i < EM_COUNT(cases); i++) {
		int facts = cases[i].facts;
		em_admission_t policy = {0};
		em_caller_t caller;
		em_call_facts_t call = {.service = &service,
				.caller = &caller,
				.was_dialled = facts & DIALLED,
				.is_registered = facts & REGISTERED,
				.has_emergency_registration = facts & FOR_EMERGENCY};

		em_caller_read(
				&caller, &plan, em_slice(""), true, facts & ROAMER ? 208 : 262);
		assert_true(em_admission_read_refusals(
				&policy, em_slice(cases[i].refuse), NULL));
		assert_string_equal(
				em_refusal_name(em_admission_decide(&policy, &plan, &call)),
				cases[i].reason);
	}
}

TEST(a_bad_area_is_named)
{
	static const char *const bad[] = {
			"262-", "-1", "262-1-2-3", "2620", "262-1-16777216", "DE"};
	em_error_t error;

	assert_true(
			em_admission_check_areas(em_slice("262, 262-01,262-1-9"), NULL));
	for(size_t i = 0; i < EM_COUNT(bad); i++) {
		assert_false(em_admission_check_areas(em_slice(bad[i]), &error));
		assert_contains(error.text, bad[i]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(the_body_of_a_380),
			cmocka_unit_test(a_reason_is_refused_or_comes_back_as_text),
			cmocka_unit_test(asserted_identities),
			cmocka_unit_test(refusals_that_depend_on_registration),
			cmocka_unit_test(a_bad_area_is_named),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
