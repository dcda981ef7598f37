#include "engine/service/urn.h"

#include "support/testing.h"

static const char *from_uri(const char *uri)
{
	static char urn[EM_SERVICE_URI_SIZE];
	em_service_t service;

	return em_service_from_uri(&service, em_slice(uri))
				   ? em_service_to_uri(urn, &service)
				   : "";
}

static const char *from_name(const char *name)
{
	static em_service_t service;

	return em_service_from_name(&service, em_slice(name)) ? service.urn : "";
}

TEST(request_uris)
{
	static const char *const cases[][2] = {
			{"urn:service:sos", "urn:service:sos"},
			{"URN:Service:SOS.Fire", "urn:service:sos.fire"},
			{"urn:service:sos.animal-control",
					"urn:service:sos.animal-control"},
			{"urn:service:sos.fire?x", "urn:service:sos.fire"},
			{"urn:service:sos@ims.test", "urn:service:sos"},
			{"urn:services:sos", "urn:service:sos"},
			{"urn:service.sos.police", "urn:service:sos.police"},
			{"urn:service:Test.sos.gas", "urn:service:test.sos.gas"},
			{"urn:service:sos.", "urn:service:sos"},
			{"urn:service:sos.fire..x", "urn:service:sos.fire"},
			{"urn:service:sos.-x", "urn:service:sos"},
			{"urn:service:sos.a>\r\nX: y", "urn:service:sos"},
			{"urn:service:sosx", ""},
			{"urn:service:sos-x", ""},
			{"urn:service:test.counseling", ""},
			{"urn:servicesos", ""},
			{"sip:sos@ims.test", ""},
			{"", ""},
	};

	for(size_t i = 0; i < EM_COUNT(cases); i++)
		assert_string_equal(from_uri(cases[i][0]), cases[i][1]);
}

TEST(names_in_files_are_read_strictly)
{
	static const char *const cases[][2] = {
			{"", "urn:service:sos"},
			{" SOS.Fire ", "urn:service:sos.fire"},
			{"urn:service:sos.gas", "urn:service:sos.gas"},
			{"urn:emergency:service:sos.psap", "urn:service:sos"},
			{"urn:nena:service:sos", "urn:service:sos"},
			{"urn:emergency:service:responder.fire", ""},
			{"fire", ""},
			{"sos.", ""},
			{"sos.fi re", ""},
			{"sosx", ""},
	};

	for(size_t i = 0; i < EM_COUNT(cases); i++)
		assert_string_equal(from_name(cases[i][0]), cases[i][1]);
}

TEST(generalising_ends_at_sos)
{
	em_service_t service = {.urn = "urn:service:sos.ecall.manual"};

	assert_true(em_service_generalise(&service));
	assert_string_equal(service.urn, "urn:service:sos.ecall");
	assert_true(em_service_generalise(&service));
	assert_false(em_service_generalise(&service));
	assert_string_equal(service.urn, EM_SERVICE_SOS);
}

TEST(any_sub_service_gives_a_urn_that_is_well_formed)
{
	uint64_t seed = 1;

	for(int round = 0; round < 20000; round++) {
		const char *alphabet = round % 2 ? "abcdefgZ19." : "aZ1.-;> \n\xff";
		char uri[300] = "urn:service:sos.";
		size_t len = strlen(uri), end = len + random_next(&seed) % 280;
		const char *urn;

		while(len < end)
			uri[len++] = alphabet[random_next(&seed) % strlen(alphabet)];
		urn = from_uri(uri);
		assert_true(em_slice_starts(em_slice(uri), urn));
		assert_string_equal(from_name(urn), urn);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(request_uris),
			cmocka_unit_test(names_in_files_are_read_strictly),
			cmocka_unit_test(generalising_ends_at_sos),
			cmocka_unit_test(any_sub_service_gives_a_urn_that_is_well_formed),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
