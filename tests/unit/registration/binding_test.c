/* Identities, revisions, the HSS's profile, and the stored form. */
#include "engine/registration/binding.h"

#include "engine/registration/identity.h"
#include "engine/registration/profile.h"
#include "engine/registration/sql.h"
#include "support/testing.h"

TEST(identities_are_compared_by_meaning)
{
	static const struct {
		const char *a, *b;
		bool same;
	} cases[] = {
			{"sip:a@ims.test", "SIPS:%61@IMS.test:5061;transport=tcp", true},
			{"sip:a@ims.test", "sip:a:password@ims.test", true},
			{"sip:a@ims.test", "sip:a%3Ab@ims.test", false},
			{"sip:a@ims.test", "sip:A@ims.test", false},
			{"sip:a@ims.test", "sip:a@other.test", false},
			{"tel:+1(201)555-0100", "sip:+12015550100;npdi@x.test;user=phone",
					true},
			{"tel:+12015550100", "tel:12015550100", false},
			{"tel:1-2;phone-context=A.test", "tel:12;phone-context=a.test",
					true},
			{"tel:12;phone-context=a.test", "tel:12;phone-context=b.test",
					false},
			{"sip:+a.b@ims.test", "sip:+ab@ims.test", false},
			{"sip:a%00b@ims.test", "sip:a@ims.test", false},
			{"urn:service:sos", "urn:service:sos", false},
	};

	for(size_t i = 0; i < EM_COUNT(cases); i++)
		assert_int_equal(
				em_identity_same(em_slice(cases[i].a), em_slice(cases[i].b)),
				cases[i].same);
}

TEST(a_successor_outranks_a_binding_from_a_fast_clock_and_keeps_its_set)
{
	em_binding_t held = {.public_id = em_slice("sip:a@ims.test"),
			.identities = em_slice("tel:+1 sip:a@ims.test sip:b@ims.test"),
			.revision = 9000000};
	em_binding_t same = {.public_id = em_slice("sip:b@ims.test")};
	em_binding_t other = {.public_id = em_slice("sip:c@ims.test")};

	em_binding_succeed(&same, &held, 5);
	assert_true(same.revision > held.revision + 1);
	assert_slice(em_binding_sip_identity(&same, em_slice("tel:+1")),
			"sip:a@ims.test");
	assert_slice(em_binding_sip_identity(&same, em_slice("sip:b@IMS.test")),
			"sip:b@ims.test");
	em_binding_succeed(&other, &held, 10000000);
	assert_int_equal(other.revision, 10000000);
	assert_slice(em_binding_associated(&other), "sip:c@ims.test");
}

static void read_profile(const em_allocator_t *allocator, void *unused)
{
	em_profile_t profile = {.identities.allocator = allocator,
			.barred_identities.allocator = allocator};
	bool read = em_profile_read(&profile,
			EM_LITERAL(
					"<IMSSubscription><PrivateID>a</PrivateID><ServiceProfile>"
					"<PublicIdentity><Identity>sip:imsi@a.test</Identity>"
					"<BarringIndication>true</BarringIndication></"
					"PublicIdentity>"
					"<PublicIdentity><Identity>\n sip:a&amp;b@a.test "
					"</Identity>"
					"<Extension><Identity>tel:+9</Identity></Extension>"
					"</PublicIdentity><PublicIdentity><Identity>sip:x&#10;y: z"
					"</Identity></PublicIdentity></"
					"ServiceProfile><ServiceProfile>"
					"<PublicIdentity><Identity>tel:+1</Identity></"
					"PublicIdentity>"
					"</ServiceProfile></IMSSubscription>"),
			NULL);

	(void)unused;
	assert_int_equal(read, !allocation_was_refused());
	if(read) {
		assert_string_equal(profile.identities.s, "sip:a&b@a.test tel:+1");
		assert_string_equal(profile.barred_identities.s, "sip:imsi@a.test");
		assert_int_equal(profile.left_out, 1);
	}
	em_buffer_free(&profile.identities);
	em_buffer_free(&profile.barred_identities);
}

TEST(a_profile_gives_the_identities_of_all_its_service_profiles)
{
	fail_each_allocation(read_profile, NULL);
}

TEST(a_huge_set_is_cut_to_what_a_binding_holds)
{
	em_profile_t profile = {.identities.allocator = &em_heap};
	em_buffer_t xml = {.allocator = &em_heap};

	em_buffer_printf(&xml, "<IMSSubscription><ServiceProfile>");
	for(int i = 1000; i < 3000; i++)
		em_buffer_printf(&xml,
				"<PublicIdentity><Identity>tel:+%d</Identity></PublicIdentity>",
				i);
	em_buffer_printf(&xml, "</ServiceProfile></IMSSubscription>");
	assert_true(em_profile_read(&profile, em_buffer_text(&xml), NULL));
	assert_in_range(profile.identities.len, EM_MAX_FIELD_BYTES - 10,
			EM_MAX_FIELD_BYTES);
	assert_int_equal(
			profile.left_out, 2000 - (profile.identities.len + 1) / 10);
	em_buffer_free(&profile.identities);
	em_buffer_free(&xml);
}

TEST(any_bytes_stay_inside_their_literal_and_come_back)
{
	uint64_t seed = 5;

	for(int round = 0; round < 2000; round++) {
		em_buffer_t sql = {.allocator = &em_heap};
		char bytes[24];
		em_binding_t binding = {.private_id = {bytes, sizeof(bytes)}};
		em_slice_t rest, literal;

		for(size_t i = 0; i < sizeof(bytes); i++)
			bytes[i] = (char)(i % 2 ? (uint8_t)random_next(&seed)
									: "'\\%27"[random_next(&seed) % 5]);
		em_sql_upsert_row(&sql, EM_SQLITE, &binding, 0);
		rest = em_buffer_text(&sql);
		em_slice_cut(&rest, '\'');
		literal = em_slice_cut(&rest, '\'');
		for(size_t i = 0; i < literal.len; i++)
			assert_true(literal.s[i] >= ' ' && literal.s[i] <= '~'
						&& literal.s[i] != '\\');
		assert_true(
				em_slice_equal(em_sql_decode((char *)literal.s, literal.len),
						binding.private_id));
		em_buffer_free(&sql);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(identities_are_compared_by_meaning),
			cmocka_unit_test(
					a_successor_outranks_a_binding_from_a_fast_clock_and_keeps_its_set),
			cmocka_unit_test(
					a_profile_gives_the_identities_of_all_its_service_profiles),
			cmocka_unit_test(a_huge_set_is_cut_to_what_a_binding_holds),
			cmocka_unit_test(any_bytes_stay_inside_their_literal_and_come_back),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
