#include "engine/registration/request.h"

#include "support/testing.h"

#define BASICS \
	"t: \"A\" <sip:a@ims.test:5060;x=y>\r\ni: id\r\nCSeq: 7\tREGISTER\r\n"
#define SOS "Contact: <sip:a@127.0.0.1;sos>"

static const em_lifetimes_t lifetimes = {60, 600, 3600};

/* Reads and checks, as the registrar does. */
static em_register_kind_t read_into(
		em_register_t *request, em_slice_t headers, em_error_t *error)
{
	em_register_kind_t kind =
			em_register_read(request, headers, &lifetimes, error);

	request->binding.private_id = EM_LITERAL("a@ims.test");
	if(kind == EM_REGISTER_BIND && !em_binding_check(&request->binding, error))
		return EM_REGISTER_MALFORMED;
	return kind;
}

static void read_folded(const em_allocator_t *allocator, void *unused)
{
	em_register_t request = {.text.allocator = allocator};
	em_slice_t headers =
			EM_LITERAL(BASICS "m: \"x,y\" <sip:a@127.0.0.1;sos>\r\n "
							  ";Expires=90;a=\"b,\r\n c\"\r\n"
							  "Path: <sip:p1.test;lr>,\r\n "
							  "<sip:p2.test;lr>\r\nPath: <sip:p3.test>\r\n");

	(void)unused;
	em_register_read(&request, headers, &lifetimes, NULL);
	assert_int_equal(request.text.failed, allocation_was_refused());
	if(!request.text.failed) {
		assert_slice(request.binding.public_id, "sip:a@ims.test");
		assert_slice(
				request.binding.contact, "<sip:a@127.0.0.1;sos>;a=\"b,   c\"");
		assert_slice(request.binding.path,
				"<sip:p1.test;lr>,<sip:p2.test;lr>,<sip:p3.test>");
		assert_slice(em_binding_next_hop(&request.binding), "sip:p1.test;lr");
		assert_int_equal(request.binding.cseq, 7);
		assert_int_equal(request.lifetime, 90);
	}
	em_buffer_free(&request.text);
}

TEST(reads_compact_and_folded_headers)
{
	fail_each_allocation(read_folded, NULL);
}

TEST(tells_the_kinds_apart_and_names_each_flaw)
{
	static const struct {
		const char *headers;
		em_register_kind_t kind;
		int lifetime;
		const char *cause;
	} cases[] = {
			{BASICS SOS, EM_REGISTER_BIND, 600, ""},
			{BASICS SOS "\r\nExpires: 1", EM_REGISTER_BIND, 60, ""},
			{BASICS SOS ";expires=99999999999999999999\r\nExpires: 0",
					EM_REGISTER_BIND, 3600, ""},
			{BASICS SOS ";expires=0, <sip:b@b.test;sos>", EM_REGISTER_BIND, 600,
					""},
			{BASICS SOS ";expires=0, <sip:b@b.test>", EM_REGISTER_UNBIND, 600,
					""},
			{BASICS, EM_REGISTER_QUERY, 0, ""},
			{BASICS SOS "\r\nTo: <sip:b@b.test>", 0, 0, "To is repeated"},
			{BASICS SOS "\r\nExpires:", 0, 0, "Expires is not"},
			{BASICS SOS ";a=\"open", 0, 0, "Contact is not"},
			{BASICS "m: <sip:a@a.test;sos?Route=x>", 0, 0, "Contact is not"},
			{BASICS SOS "\r\nPath: <sip:p.test> x", 0, 0, "Path is not"},
			{"t: <sip:ims.test>\r\n", 0, 0, "To is not"},
			{"t: <tel:+1>\r\n", 0, 0, "Call-ID is missing"},
			{"t: <tel:+1>\r\ni: 1\r\nCSeq: 1 INVITE", 0, 0, "CSeq is not"},
			{"t: <tel:+1>\r\ni: 1\r\nCSeq: 4294967296 REGISTER", 0, 0,
					"CSeq is not"},
	};

	for(size_t i = 0; i < EM_COUNT(cases); i++) {
		em_register_t request = {.text.allocator = &em_heap};
		em_error_t error = {""};

		assert_int_equal(
				read_into(&request, em_slice(cases[i].headers), &error),
				cases[i].kind);
		assert_contains(error.text, cases[i].cause);
		if(cases[i].kind == EM_REGISTER_BIND)
			assert_int_equal(request.lifetime, cases[i].lifetime);
		em_buffer_free(&request.text);
	}
}

TEST(a_test_urn_marks_only_where_test_calls_are_on)
{
	em_slice_t headers =
			EM_LITERAL("Call-Info: <urn:service:test.sos.fire>;purpose=info");
	em_buffer_t answer = {.allocator = &em_heap};

	assert_int_equal(em_register_call_info(headers, false).len, 0);
	em_register_write_answer(
			&answer, NULL, em_register_call_info(headers, true), 0);
	assert_string_equal(answer.s,
			"Call-Info: <urn:service:test.sos.fire>;purpose=info\r\n");
	em_buffer_free(&answer);
}

static size_t count_of(const em_buffer_t *text, char wanted)
{
	size_t count = 0;

	for(size_t i = 0; i < text->len; i++)
		count += text->s[i] == wanted;
	return count;
}

TEST(no_damaged_request_adds_a_line_to_the_answer)
{
	static const char sound[] =
			BASICS SOS ";a=\"b\"\r\nPath: <sip:p.test;lr>\r\n";
	static const char damage[] = "\r\n\0\"<>,;:@\\ %\xff";
	size_t accepted = 0, len = sizeof(sound) - 1;
	uint64_t seed = 3;

	for(int round = 0; round < 20000; round++) {
		em_register_t request = {.text.allocator = &em_heap};
		em_buffer_t answer = {.allocator = &em_heap};
		char *text = memcpy(test_malloc(len), sound, len);
		em_slice_t headers = {text, len};

		for(int i = 0; i < 2; i++)
			text[random_next(&seed) % len] =
					damage[random_next(&seed) % sizeof(damage)];
		if(em_register_has_sos_contact(headers)
				&& read_into(&request, headers, NULL) == EM_REGISTER_BIND) {
			size_t lines = request.binding.path.len ? 3 : 2;

			em_register_write_answer(
					&answer, &request.binding, em_slice(""), 0);
			assert_int_equal(count_of(&answer, '\n'), lines);
			assert_int_equal(count_of(&answer, '\r'), lines);
			accepted++;
		}
		em_buffer_free(&answer);
		em_buffer_free(&request.text);
		test_free(text);
	}
	assert_true(accepted > 100);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(reads_compact_and_folded_headers),
			cmocka_unit_test(tells_the_kinds_apart_and_names_each_flaw),
			cmocka_unit_test(a_test_urn_marks_only_where_test_calls_are_on),
			cmocka_unit_test(no_damaged_request_adds_a_line_to_the_answer),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
