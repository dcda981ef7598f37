#include "engine/header.h"
#include "engine/uri.h"
#include "support/testing.h"

TEST(headers_may_fold_repeat_and_be_compact)
{
	em_message_t message = em_message_split(em_slice(
			"m: \"a,\\\"b\" <sip:a@x.test;p=1,2>;q=1,\r\n <sip:b@x.test>\n"
			"no colon\r\nCONTACT :sip:c@x.test;lr\r\n\r\nbody"));
	em_values_t values = {.headers = message.headers, .name = "Contact"};
	const char *const uris[] = {
			"sip:a@x.test;p=1,2", "sip:b@x.test", "sip:c@x.test"};
	em_address_t address;
	em_slice_t value;

	assert_slice(message.body, "body");
	for(size_t i = 0; i < EM_COUNT(uris); i++) {
		assert_true(em_values_next(&value, &values));
		assert_true(em_address_parse(&address, value));
		assert_slice(address.uri, uris[i]);
	}
	assert_true(em_param_find(NULL, address.params, "LR"));
	assert_false(em_values_next(&value, &values));
	assert_null(em_header_value(message.headers, "To").s);
	assert_false(em_address_parse(&address, em_slice("<sip:a@x.test")));
}

TEST(a_bracket_in_a_parameter_is_not_the_address)
{
	em_address_t address;

	assert_true(em_address_parse(
			&address, em_slice("sip:alice@x.test;p=<sip:bob@x.test>")));
	assert_slice(address.uri, "sip:alice@x.test");
	assert_true(
			em_address_parse(&address, em_slice("Bob; Jr <sip:bob@x.test>")));
	assert_slice(address.uri, "sip:bob@x.test");
}

TEST(quoted_parameters_keep_their_separators)
{
	em_slice_t value;

	assert_true(em_param_find(&value, em_slice("a=\"x;b=1\"; b = 2"), "b"));
	assert_slice(value, "2");
	assert_true(em_param_find(&value, em_slice("a=\"x;b=1\""), "a"));
	assert_slice(value, "x;b=1");
}

TEST(uris_are_split)
{
	em_uri_t uri;

	assert_true(em_uri_parse(&uri, em_slice("SIPS:a;x=1@[::1]:5061;lr?h=v")));
	assert_int_equal(uri.scheme, EM_SCHEME_SIPS);
	assert_slice(uri.user, "a;x=1");
	assert_slice(uri.host, "[::1]");
	assert_int_equal(uri.port, 5061);
	assert_slice(uri.params, "lr");
	assert_slice(uri.headers, "h=v");
	assert_true(em_uri_is_target(em_slice("tel:+1-555-0100;ext=1")));
}

TEST(no_target_can_break_out_of_a_header)
{
	static const char *const bad[] = {"", "sip:", "sip:@x.test", "sip:a@",
			"sip:x.test>", "sip:x.test\r\nA: b", "sip:a b@x.test",
			"sip:x.test:0", "sip:x.test:65536", "sip:[::1", "sip:x.test?a=b",
			"tel:police", "tel:", "http://x.test", "sip:a@b@x.test"};

	for(size_t i = 0; i < EM_COUNT(bad); i++)
		assert_false(em_uri_is_target(em_slice(bad[i])));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(headers_may_fold_repeat_and_be_compact),
			cmocka_unit_test(a_bracket_in_a_parameter_is_not_the_address),
			cmocka_unit_test(quoted_parameters_keep_their_separators),
			cmocka_unit_test(uris_are_split),
			cmocka_unit_test(no_target_can_break_out_of_a_header),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
