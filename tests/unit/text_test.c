#include <stdio.h>
#include <stdlib.h>

#include "engine/buffer.h"
#include "engine/error.h"
#include "support/testing.h"

TEST(integers_refuse_overflow_and_strays)
{
	uint64_t value = 7;

	assert_false(
			em_slice_to_uint(&value, em_slice("18446744073709551616"), 10));
	assert_false(em_slice_to_uint(&value, em_slice("1a"), 10));
	assert_false(em_slice_to_uint(&value, em_slice(""), 10));
	assert_int_equal(value, 7);
	assert_true(em_slice_to_uint(&value, em_slice("1aF"), 16));
	assert_int_equal(value, 0x1af);
}

TEST(decimals_round_as_strtod_does)
{
	static const char *const bad[] = {
			"", "-", ".", "nan", "inf", "0x10", "1e999", "1.2.3", "1 "};
	uint64_t seed = 1;
	char text[64];
	double value;

	for(int i = 0; i < 20000; i++) {
		snprintf(text, sizeof(text), "%.*f", i % 18,
				random_between(&seed, -180, 180));
		assert_true(em_slice_to_double(&value, em_slice(text)));
		assert_true(value == strtod(text, NULL));
	}
	for(size_t i = 0; i < EM_COUNT(bad); i++)
		assert_false(em_slice_to_double(&value, em_slice(bad[i])));
}

TEST(decimals_are_written_with_their_zeros)
{
	char out[EM_DECIMAL_SIZE];

	assert_slice(em_slice_of_decimal(out, 0, 0), "0");
	assert_slice(em_slice_of_decimal(out, -1200, 6), "-0.001200");
	assert_slice(em_slice_of_decimal(out, 53930000, 6), "53.930000");
	assert_slice(
			em_slice_of_decimal(out, INT64_MIN, 0), "-9223372036854775808");
}

TEST(escapes_are_decoded_except_nul)
{
	char out[8];

	assert_true(em_slice_unescape(out, sizeof(out), em_slice("%31%zz%32")));
	assert_string_equal(out, "1%zz2");
	assert_false(em_slice_unescape(out, sizeof(out), em_slice("a%00")));
	assert_false(em_slice_unescape(out, sizeof(out), em_slice("12345678")));
}

TEST(messages_stay_one_line_of_whole_characters)
{
	em_error_t error;
	char out[4];

	assert_false(em_fail(&error, "bad \"%s\"", "a\r\nb"));
	assert_string_equal(error.text, "bad \"a??b\"");
	assert_string_equal(
			em_slice_printable(out, sizeof(out), em_slice("ab\xc3\xa4")), "ab");
}

static void write_json(const em_allocator_t *allocator, void *context)
{
	em_buffer_t buffer = {.allocator = allocator};

	(void)context;
	em_buffer_printf(&buffer, "%600s", "");
	em_buffer_add_json(&buffer, em_slice("\"</b>\n\xc3\xa4\xff\xed\xa0\x80"));
	assert_int_equal(buffer.failed, allocation_was_refused());
	if(!buffer.failed)
		assert_string_equal(buffer.s + 600,
				"\"\\\"\\u003c/b\\u003e\\u000a\xc3\xa4"
				"\\ufffd\\ufffd\\ufffd\\ufffd\"");
	em_buffer_free(&buffer);
}

TEST(json_is_escaped_and_a_failed_allocation_sticks)
{
	fail_each_allocation(write_json, NULL);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(integers_refuse_overflow_and_strays),
			cmocka_unit_test(decimals_round_as_strtod_does),
			cmocka_unit_test(decimals_are_written_with_their_zeros),
			cmocka_unit_test(escapes_are_decoded_except_nul),
			cmocka_unit_test(messages_stay_one_line_of_whole_characters),
			cmocka_unit_test(json_is_escaped_and_a_failed_allocation_sticks),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
