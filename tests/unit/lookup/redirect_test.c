#include "engine/lookup/redirect.h"
#include "support/documents.h"

static em_redirect_t redirect;

static const char *embedded(const char *headers, const char *name)
{
	em_redirect_target_t target = {.headers = em_slice(headers)};
	em_buffer_t value = {.allocator = &em_heap};
	bool found = em_redirect_header(&value, &target, name);
	const char *text = slice_text(em_buffer_text(&value));

	assert_int_equal(found, text[0] != '\0');
	em_buffer_free(&value);
	return text;
}

TEST(targets_are_ordered_by_q_and_then_as_received)
{
	static const char *const uris[] = {"sip:a@x.test", "sips:b@x.test;lr",
			"tel:+15550100", "sip:d@x.test", "sip:e@x.test"};

	assert_true(em_redirect_read(
			&redirect, em_slice("Contact: <sip:e@x.test>;q=0, \"C, c\" "
								"<tel:+15550100>;Q=0.5\r\n"
								"m: sip:d@x.test;q=0.500, <sip:a@x.test?a=b>, "
								"*, <xmpp:x@x.test>\r\n"
								"Contact: <sip:x "
								"y@x.test>,<sips:b@x.test;lr>;q=high\r\n")));
	assert_int_equal(redirect.count, EM_COUNT(uris));
	assert_int_equal(redirect.unusable, 3);
	for(size_t i = 0; i < EM_COUNT(uris); i++)
		assert_slice(redirect.targets[i].uri, uris[i]);
	assert_false(em_redirect_read(&redirect, em_slice("To: <sip:x.test>\r\n")));
}

TEST(the_best_targets_of_too_many_are_kept)
{
	em_buffer_t headers = {.allocator = &em_heap};

	add_repeated(&headers, "m: <sip:low@x.test>;q=0.1\r\n", 1000);
	add_repeated(&headers, "m: <sip:high@x.test>;q=0.101\r\n", 1);
	em_redirect_read(&redirect, em_buffer_text(&headers));
	assert_int_equal(redirect.count, EM_REDIRECT_MAX_TARGETS);
	assert_slice(redirect.targets[0].uri, "sip:high@x.test");
	em_buffer_free(&headers);
}

TEST(embedded_headers_are_unescaped)
{
	assert_string_equal(
			embedded("x=1&p-asserted%2Didentity=%3Ctel:+15550100%3E&"
					 "P-Asserted-Identity=sip:a%40x.test",
					"P-Asserted-Identity"),
			"<tel:+15550100>, sip:a@x.test");
	assert_string_equal(
			embedded("Geolocation=%3Chttps://lis.test/?a%3D1%26b%2520%3E",
					"Geolocation"),
			"<https://lis.test/?a=1&b%20>");
	assert_string_equal(embedded("c=100%&body=x", "Content-Type"), "100%");
	assert_string_equal(embedded("Geolocation-Routing=yes", "Geolocation"), "");
}

TEST(a_value_that_could_break_out_of_its_header_is_left_out)
{
	assert_string_equal(
			embedded("Subject=a%0D%0ARoute:%20x&Subject=b&Subject=%00",
					"Subject"),
			"b");
	assert_string_equal(
			embedded("P-Asserted-Identity=nobody", "P-Asserted-Identity"), "");
	assert_string_equal(embedded("P-Asserted-Identity=%3Chttp://x.test%3E",
								"P-Asserted-Identity"),
			"");
	assert_string_equal(embedded("Geolocation=%3Ccid:a", "Geolocation"), "");
}

static void unpack_each(const em_allocator_t *allocator, void *context)
{
	(void)context;
	for(size_t i = 0; i < redirect.count; i++) {
		em_buffer_t identity = {.allocator = allocator};

		if(em_redirect_header(
				   &identity, &redirect.targets[i], "P-Asserted-Identity"))
			assert_string_equal(identity.s, "<tel:+15550100>");
		else
			assert_true(identity.failed);
		em_buffer_free(&identity);
	}
}

TEST(a_very_long_contact_gives_each_target_its_identity)
{
	em_buffer_t headers = {.allocator = &em_heap};

	em_buffer_printf(&headers, "Contact: ");
	for(int i = 0; i < 3; i++) {
		em_buffer_printf(&headers, "<sip:%d@x.test?body=", i);
		add_repeated(&headers, "%3Ca%3E%0A%00", 500);
		add_repeated(&headers, "&P-Asserted-Identity=%3Ctel:+15550100%3E>,", 1);
	}
	assert_true(headers.len > 17000);
	em_redirect_read(&redirect, em_buffer_text(&headers));
	assert_int_equal(redirect.count, 3);
	fail_each_allocation(unpack_each, NULL);
	em_buffer_free(&headers);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(targets_are_ordered_by_q_and_then_as_received),
			cmocka_unit_test(the_best_targets_of_too_many_are_kept),
			cmocka_unit_test(embedded_headers_are_unescaped),
			cmocka_unit_test(
					a_value_that_could_break_out_of_its_header_is_left_out),
			cmocka_unit_test(
					a_very_long_contact_gives_each_target_its_identity),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
