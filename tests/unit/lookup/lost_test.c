#include <stdlib.h>

#include "engine/lookup/cache.h"
#include "engine/lookup/held.h"
#include "support/documents.h"

#define NOW 1893456000 /* 2030-01-01T00:00:00Z */
#define LOST(root, content) \
	"<" root " xmlns='" EM_LOST_NAMESPACE "'>" content "</" root ">"
#define RESPONSE(content) LOST("findServiceResponse", content)
#define MAPPING(expires, content) \
	"<mapping expires='" expires "'>" content "</mapping>"
#define URI "<uri>sip:a@psap.test</uri>"

static em_lost_reply_t reply;

static em_lost_outcome_t outcome_of(em_slice_t document)
{
	return em_lost_read(&reply, document, em_slice(NULL), NOW);
}

TEST(a_polygon_is_sent_closed_and_counter_clockwise)
{
	em_shape_t clockwise = {.kind = EM_SHAPE_POLYGON,
			.vertex_count = 3,
			.vertices = {{-0.5, 1}, {-0.5, 2.00000006}, {0.05, 1}}};
	em_buffer_t request = {.allocator = &em_heap};

	em_lost_write_geodetic(&request, "urn:service:sos.fire", &clockwise);
	assert_contains(request.s,
			"<gml:LinearRing>" POS("1 -0.5") POS("1 0.05") POS("2.0000001 -0.5")
					POS("1 -0.5") "</gml:LinearRing>");
	assert_contains(request.s, "<service>urn:service:sos.fire</service>");
	em_buffer_free(&request);
}

static void write_address(const em_allocator_t *allocator, void *context)
{
	static const em_civic_t civic = {{[EM_CIVIC_COUNTRY] = "DE",
			[EM_CIVIC_PC] = "1",
			[EM_CIVIC_RD] = "A&ö</RD>\x01"}};
	em_buffer_t request = {.allocator = allocator};

	(void)context;
	em_lost_write_civic(&request, "urn:service:sos", &civic);
	assert_int_equal(request.failed, allocation_was_refused());
	if(!request.failed)
		assert_contains(request.s, "<country>DE</country><RD>A&#38;ö&#60;/"
								   "RD&#62; </RD><PC>1</PC>");
	em_buffer_free(&request);
}

TEST(an_address_stays_text_in_a_request)
{
	fail_each_allocation(write_address, NULL);
}

static void read_mapping(void *context)
{
	em_lost_outcome_t outcome = outcome_of(em_slice(RESPONSE(MAPPING("NO-CACHE",
			"<displayName>Chat</displayName><uri>xmpp:a@psap.test</"
			"uri>") MAPPING("NO-EXPIRATION",
			"<displayName>\n North &amp; East </displayName>"
			"<displayName>Nord</displayName>"
			"<serviceBoundary><pos>broken</pos><uri>sip:no@x.test</uri></"
			"serviceBoundary>"
			"<uri>xmpp:a@psap.test</uri><uri>sip:a@x.test&#13;&#10;Route:x</"
			"uri>"
			"<uri>\n sip:a@psap.test </uri><uri>tel:+15550100</uri>")
					MAPPING("NO-CACHE", URI) "<warnings><serviceSubstitution/"
											 "></warnings>")));

	(void)context;
	if(outcome == EM_LOST_FAILED && allocation_was_refused())
		return;
	assert_int_equal(outcome, EM_LOST_MAPPED);
	assert_int_equal(reply.mapping.uri_count, 2);
	assert_string_equal(reply.mapping.uris[0], "sip:a@psap.test");
	assert_string_equal(reply.mapping.uris[1], "tel:+15550100");
	assert_string_equal(reply.mapping.name, "North & East");
	assert_true(reply.mapping.expires > NOW);
}

TEST(the_first_usable_mapping_serves)
{
	fail_each_xml_allocation(read_mapping, NULL);
}

TEST(a_mapping_serves_whenever_it_expires)
{
	static const struct {
		const char *document;
		time_t seconds;
	} cases[] = {{RESPONSE(MAPPING("2030-01-01T00:01:00Z", URI)), 60},
			{RESPONSE(MAPPING("2030-01-01T01:31:00.25+01:30", URI)), 60},
			{RESPONSE(MAPPING("2029-12-31T19:01:00-05:00", URI)), 60},
			{RESPONSE(MAPPING("2029-12-31T23:59:00", URI URI URI URI URI)),
					-60},
			{RESPONSE(MAPPING("2099-01-01T00:00:00Z", URI)), 3600},
			{RESPONSE(MAPPING("NO-EXPIRATION", URI)), 3600},
			{RESPONSE(MAPPING("NO-CACHE", URI)), 0},
			{RESPONSE("<mapping>" URI "</mapping>"), 0},
			{RESPONSE(MAPPING("NO-EXPIRATION",
					 URI) "<warnings><defaultMappingReturned/></warnings>"),
					0}};

	for(size_t i = 0; i < EM_COUNT(cases); i++) {
		assert_int_equal(
				outcome_of(em_slice(cases[i].document)), EM_LOST_MAPPED);
		assert_int_equal(reply.mapping.expires, NOW + cases[i].seconds);
	}
}

TEST(a_reply_without_a_mapping_says_why)
{
	static const struct {
		const char *document, *cause;
		em_lost_outcome_t outcome;
	} cases[] = {{"", "empty", EM_LOST_FAILED},
			{"<html><body>" URI "</body></html>", "not a LoST reply",
					EM_LOST_FAILED},
			{RESPONSE(MAPPING("NO-CACHE", "")), "no mapping", EM_LOST_FAILED},
			{RESPONSE(MAPPING("NO-CACHE", URI) "<"), "malformed",
					EM_LOST_FAILED},
			{LOST("errors", ""), "an error", EM_LOST_FAILED},
			{LOST("errors", "<loop/><notFound/>"), "loop", EM_LOST_FAILED},
			{LOST("errors", "<notFound message='secret'/>"), "notFound",
					EM_LOST_UNKNOWN_LOCATION},
			{LOST("errors", "<locationInvalid/>"), "locationInvalid",
					EM_LOST_UNKNOWN_LOCATION},
			{LOST("errors", "<serviceNotImplemented/>"), "serviceNot",
					EM_LOST_UNKNOWN_SERVICE},
			{"<redirect xmlns='" EM_LOST_NAMESPACE "' target=' b.test '/>",
					"redirect", EM_LOST_REDIRECTED}};

	for(size_t i = 0; i < EM_COUNT(cases); i++) {
		assert_int_equal(
				outcome_of(em_slice(cases[i].document)), cases[i].outcome);
		assert_int_equal(reply.mapping.uri_count, 0);
		assert_contains(reply.error.text, cases[i].cause);
		assert_null(strstr(reply.error.text, "secret"));
	}
	assert_string_equal(reply.target, "b.test");
}

static void keep_and_find(const em_allocator_t *allocator, void *context)
{
	em_cache_t cache = {.allocator = allocator};
	em_mapping_t mapping = {.expires = NOW + 10};

	(void)context;
	em_cache_keep(&cache, em_slice("a"), &mapping, NOW);
	em_cache_keep(&cache, em_slice("b"), &mapping, NOW + 10);
	assert_int_equal(!em_cache_find(&cache, em_slice("a"), NOW + 9),
			allocation_was_refused());
	assert_null(em_cache_find(&cache, em_slice("a"), NOW + 10));
	assert_null(em_cache_find(&cache, em_slice("a"), NOW - 1));
	assert_null(em_cache_find(&cache, em_slice("b"), NOW));
	em_cache_sweep(&cache, NOW + 10);
}

TEST(a_mapping_is_cached_until_it_expires)
{
	fail_each_allocation(keep_and_find, NULL);
}

TEST(a_full_cache_forgets_and_never_confuses)
{
	em_cache_t cache = {.allocator = &em_heap};
	em_mapping_t mapping = {.expires = NOW + 1};
	size_t kept = 0;

	for(int i = 0; i < 20 * EM_CACHE_SLOTS; i++) {
		const em_mapping_t *found;

		snprintf(mapping.name, sizeof(mapping.name), "%d",
				i % (10 * EM_CACHE_SLOTS));
		if(i < 10 * EM_CACHE_SLOTS) {
			em_cache_keep(&cache, em_slice(mapping.name), &mapping, NOW);
		} else if((found = em_cache_find(
						   &cache, em_slice(mapping.name), NOW))) {
			assert_string_equal(found->name, mapping.name);
			kept++;
		}
	}
	assert_in_range(kept, EM_CACHE_SLOTS * 9 / 10, EM_CACHE_SLOTS);
	em_cache_sweep(&cache, NOW + 1);
}

TEST(a_held_reply_gives_a_position_or_the_servers_reason)
{
	static const char *const cases[][2] = {{PIDF(POINT("1 2")), NULL},
			{"<locationResponse "
			 "xmlns='urn:ietf:params:xml:ns:geopriv:held'>" PIDF(
					 POINT("1 2")) "</locationResponse>",
					NULL},
			{"<error xmlns='urn:ietf:params:xml:ns:geopriv:held' "
			 "code='locationUnknown'/>",
					"answered locationUnknown"},
			{"<html/>", "no shape"}, {"", "empty"}};
	em_position_t position;
	em_error_t error;

	for(size_t i = 0; i < EM_COUNT(cases); i++) {
		assert_int_equal(em_held_read(&position, em_slice(cases[i][0]),
								 em_slice(NULL), &error),
				!cases[i][1]);
		if(cases[i][1])
			assert_contains(error.text, cases[i][1]);
		else
			assert_about(position.shape.origin.lon, 2, 0);
	}
}

TEST(the_public_replies_are_read_correctly)
{
	static const char *const files[][3] = {
			{"lost/findServiceResponse.xml", "sip:nypd@example.com",
					"New York City Police Department"},
			{"lost/findServiceResponse_for_not_in_ecrf.xml",
					"sip:bronx-psap@example.com", "Bronx Police Department"}};
	em_position_t position;

	for(size_t i = 0; i < EM_COUNT(files); i++) {
		assert_int_equal(
				outcome_of(corpus_document(files[i][0])), EM_LOST_MAPPED);
		assert_int_equal(reply.mapping.uri_count, 1);
		assert_string_equal(reply.mapping.uris[0], files[i][1]);
		assert_string_equal(reply.mapping.name, files[i][2]);
	}
	assert_true(em_held_read(&position,
			corpus_document("held/Location_response"), em_slice(NULL), NULL));
	assert_about(position.shape.origin.lat, 40.71668300756087, 1e-12);
	assert_about(position.shape.origin.lon, -73.99069756654683, 1e-12);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(a_polygon_is_sent_closed_and_counter_clockwise),
			cmocka_unit_test(an_address_stays_text_in_a_request),
			cmocka_unit_test(the_first_usable_mapping_serves),
			cmocka_unit_test(a_mapping_serves_whenever_it_expires),
			cmocka_unit_test(a_reply_without_a_mapping_says_why),
			cmocka_unit_test(a_mapping_is_cached_until_it_expires),
			cmocka_unit_test(a_full_cache_forgets_and_never_confuses),
			cmocka_unit_test(
					a_held_reply_gives_a_position_or_the_servers_reason),
	};
	const struct CMUnitTest corpus_tests[] = {
			cmocka_unit_test(the_public_replies_are_read_correctly),
	};
	int failures = getenv("CORPUS")
						   ? cmocka_run_group_tests(corpus_tests, NULL, NULL)
						   : 0;

	return failures + cmocka_run_group_tests(tests, NULL, NULL);
}
