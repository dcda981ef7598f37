#include "engine/location/mime.h"
#include "support/documents.h"

#define MULTIPART "Content-Type: multipart/mixed;boundary=b\r\n\r\n"

static bool describe(const em_part_t *part, void *listing)
{
	em_buffer_printf(listing, "[%.*s|%.*s|%.*s|%.*s]", EM_FMT(part->type),
			EM_FMT(part->charset), EM_FMT(part->id), EM_FMT(part->body));
	return true;
}

static void assert_parts(const char *text, const char *expected)
{
	em_message_t message = em_message_split(em_slice(text));
	em_buffer_t listing = {.allocator = &em_heap};

	assert_true(em_mime_walk(&message, describe, &listing));
	assert_slice(em_buffer_text(&listing), expected);
	em_buffer_free(&listing);
}

TEST(a_plain_body_is_one_part)
{
	assert_parts("c: a/b ; charset=\"x\"\r\nContent-ID: <i>\r\n\r\none\r\n",
			"[a/b|x|i|one\r\n]");
	assert_parts("Content-Type: a/b\r\n\r\n", "");
}

TEST(boundaries_are_read_as_peers_write_them)
{
	static const char *const messages[] = {MULTIPART
			"preamble\r\n--b \r\n\r\none\r\n--b--\r\n--b\r\n\r\nepilogue",
			"Content-Type: Multipart/Related;type=x;\r\n BOUNDARY=\"a; "
			"b\"\r\n\r\n--a; b\r\n\r\none\r\n--a; b--",
			"c: "
			"multipart/"
			"mixed;boundary=--=_a=\r\n\r\n----=_a=\r\n\r\none\r\n----=_a=--"
			"\r\n",
			"c: multipart/mixed; boundary= "
			"b\r\n\r\n--b\r\n\r\none\r\n--b--\r\n",
			MULTIPART "--b\n\none\n--b--\n", MULTIPART "--b\r\n\r\none",
			MULTIPART "--b\r\n\r\none\r\n--b\r\n"};

	for(size_t i = 0; i < EM_COUNT(messages); i++)
		assert_parts(messages[i], "[|||one]");
}

TEST(part_headers_may_be_sloppy)
{
	assert_parts(MULTIPART
			"--b\r\nCONTENT-TYPE:a/b;charset=utf-8\r\n"
			"content-length: 999\r\ncontent-id:bare@x.test\r\n\r\n"
			"one\r\n--b--",
			"[a/b|utf-8|bare@x.test|one]");
}

TEST(a_nested_boundary_may_begin_like_the_outer_one)
{
	assert_parts(MULTIPART
			"--b\r\nContent-Type: multipart/mixed;boundary=b2\r\n\r\n"
			"--b2\r\n\r\none\r\n--b2\r\n\r\nx --b\r\n--b2--\r\n"
			"--b\r\n\r\nthree\r\n--b--",
			"[|||one][|||x --b][|||three]");
}

TEST(a_part_is_found_behind_binary_data)
{
	em_message_t message = em_message_split(EM_LITERAL(
			MULTIPART "--b\r\nContent-Type: x/binary\r\n\r\n\0\xff\n--\0\r\n"
					  "--b\r\nContent-Type: A/B\r\n\r\ntwo\r\n--b--"));
	em_part_t part;

	assert_true(em_mime_find(&part, &message, "x/binary"));
	assert_true(em_slice_equal(part.body, EM_LITERAL("\0\xff\n--\0")));
	assert_true(em_mime_find(&part, &message, "a/b"));
	assert_slice(part.whole, "--b\r\nContent-Type: A/B\r\n\r\ntwo\r\n");
	assert_false(em_mime_find(&part, &message, "a/c"));
}

static bool is_walked_whole(size_t parts, size_t depth)
{
	em_buffer_t text = {.allocator = &em_heap}, listing = text;
	em_message_t message;
	bool whole;

	for(size_t i = 0; i < depth; i++)
		em_buffer_printf(
				&text, "c: multipart/mixed;boundary=%zu\n\n--%zu\n", i, i);
	for(size_t i = 0; i < parts; i++)
		em_buffer_printf(&text, "\nx\n--%zu\n", depth - 1);
	message = em_message_split(em_buffer_text(&text));
	whole = em_mime_walk(&message, describe, &listing);
	em_buffer_free(&text);
	em_buffer_free(&listing);
	return whole;
}

TEST(parts_and_nesting_are_limited)
{
	assert_true(is_walked_whole(EM_MIME_MAX_PARTS, 1));
	assert_false(is_walked_whole(EM_MIME_MAX_PARTS + 1, 1));
	assert_true(is_walked_whole(1, EM_MIME_MAX_DEPTH));
	assert_false(is_walked_whole(1, EM_MIME_MAX_DEPTH + 1));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(a_plain_body_is_one_part),
			cmocka_unit_test(boundaries_are_read_as_peers_write_them),
			cmocka_unit_test(part_headers_may_be_sloppy),
			cmocka_unit_test(a_nested_boundary_may_begin_like_the_outer_one),
			cmocka_unit_test(a_part_is_found_behind_binary_data),
			cmocka_unit_test(parts_and_nesting_are_limited),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
