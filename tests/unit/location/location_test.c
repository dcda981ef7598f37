#include "engine/location/location.h"
#include "support/documents.h"

#define MULTIPART "Content-Type: multipart/mixed;boundary=b\r\n\r\n"
#define PIDF_TYPE "Content-Type: application/pidf+xml\r\n"
#define PART(id, body) \
	"--b\r\n" PIDF_TYPE "Content-ID: " id "\r\n\r\n" body "\r\n"
#define AT(lat) PIDF(POINT(lat " 1"))

static em_location_t location_of(const char *text)
{
	em_message_t message = em_message_split(em_slice(text));
	em_location_t location;

	em_location_read(&location, &message);
	return location;
}

TEST(geolocation_names_the_part)
{
	static const struct {
		const char *headers;
		double lat;
	} cases[] = {{"Geolocation: <cid:a@x.test>\r\n", 2},
			{"geolocation:\r\n <CID:a%40x.test>;inserted-by=\"a,b\"\r\n", 2},
			{"Geolocation: cid:a@x.test\r\n", 2},
			{"Geolocation: <https://lis.test/a>\r\nGeolocation: <cid:bare>\r\n",
					3},
			{"Geolocation: <cid:none>, <cid:broken>, <cid:bare>, "
			 "<cid:a@x.test>\r\n",
					3},
			{"Geolocation: <cid:country>, <cid:bare>\r\n", 3},
			{"Geolocation: <sip:a@x.test>\r\n", 4},
			{"Geolocation: <cid:sip:a@x.test>\r\n", 4},
			{"Geolocation: <cid:none>\r\n", 1},
			{"Geolocation: <cid:broken>\r\n", 1}, {"Geolocation: <\r\n", 1},
			{"", 1}};
	static const char body[] = MULTIPART PART("<a@x.test.long>", AT("1"))
			PART("<a@x.test>", AT("2")) PART("bare", AT("3")) PART(
					"<sip:a@x.test>", AT("4")) PART("<broken>", "<presence")
					PART("<country>", PIDF(CIVIC("<country>DE</country>")));
	char text[4096];

	for(size_t i = 0; i < EM_COUNT(cases); i++) {
		snprintf(text, sizeof(text), "%s%s", cases[i].headers, body);
		assert_about(
				location_of(text).position.shape.origin.lat, cases[i].lat, 0);
	}
}

TEST(the_location_may_be_the_whole_body_or_lie_deep)
{
	static const char *const messages[] = {PIDF_TYPE "\r\n" AT("1"),
			"Geolocation: <cid:a>\r\nc: application/xml\r\nContent-ID: "
			"<a>\r\n\r\n" AT("1"),
			"c: multipart/mixed;boundary=outer\n\n--outer\n" MULTIPART PART(
					"<a>", AT("1"))};

	for(size_t i = 0; i < EM_COUNT(messages); i++) {
		em_location_t location = location_of(messages[i]);

		assert_about(location.position.shape.origin.lat, 1, 0);
		assert_string_equal(location.problem.text, "");
	}
}

TEST(references_and_access_information_are_kept_beside_a_value)
{
	em_location_t location =
			location_of("Geolocation: <https://lis.test/a,b>;x=y, <cid:a>, "
						"<sip:c@lis.test>\r\n"
						"P-Access-Network-Info: 3GPP-NR\r\n" MULTIPART PART(
								"<a>", AT("1")));

	assert_true(location.position.has_shape);
	assert_int_equal(location.access.count, 1);
	assert_int_equal(location.reference_count, 2);
	assert_slice(location.references[0], "https://lis.test/a,b");
	assert_slice(location.references[1], "sip:c@lis.test");
}

TEST(only_an_undisputed_yes_allows_routing)
{
	assert_false(location_of("Geolocation-Routing: YES\r\n").routing_forbidden);
	assert_true(location_of("Geolocation-Routing: no\r\n").routing_forbidden);
	assert_true(location_of("").routing_forbidden);
	assert_true(location_of(
			"Geolocation-Routing: no\r\nGeolocation-Routing: yes\r\n")
						.routing_forbidden);
}

TEST(a_problem_is_named_without_the_position)
{
	static const char *const cases[][2] = {
			{"c: application/sdp\r\n\r\nv=0", ""},
			{"Geolocation: <cid:a>\r\n\r\n",
					"Geolocation: its cid: names no body part"},
			{"Geolocation: here\r\n\r\n", "Geolocation: a value is not a URI"},
			{PIDF_TYPE "\r\n" AT("91"),
					"PIDF-LO: a position is malformed or out of range"}};

	for(size_t i = 0; i < EM_COUNT(cases); i++) {
		em_location_t location = location_of(cases[i][0]);

		assert_false(location.position.has_shape);
		assert_string_equal(location.problem.text, cases[i][1]);
	}
}

static bool is_found_behind(const char *part, size_t count)
{
	em_buffer_t text = {.allocator = &em_heap};
	bool found;

	add_repeated(&text, "Geolocation: <https://lis.test/>\r\n", 100);
	add_repeated(&text, MULTIPART, 1);
	add_repeated(&text, part, count);
	add_repeated(&text, PART("<a>", AT("1")), 1);
	found = location_of(text.s).position.has_shape;
	em_buffer_free(&text);
	return found;
}

TEST(the_documents_and_parts_of_one_request_are_limited)
{
	static const char other[] = "--b\r\nContent-ID: <x>\r\n\r\nx\r\n";

	assert_true(
			is_found_behind(PART("<x>", "<"), EM_LOCATION_MAX_DOCUMENTS - 1));
	assert_false(is_found_behind(PART("<x>", "<"), EM_LOCATION_MAX_DOCUMENTS));
	assert_true(is_found_behind(other, 63));
	assert_false(is_found_behind(other, 64));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(geolocation_names_the_part),
			cmocka_unit_test(the_location_may_be_the_whole_body_or_lie_deep),
			cmocka_unit_test(
					references_and_access_information_are_kept_beside_a_value),
			cmocka_unit_test(only_an_undisputed_yes_allows_routing),
			cmocka_unit_test(a_problem_is_named_without_the_position),
			cmocka_unit_test(
					the_documents_and_parts_of_one_request_are_limited),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
