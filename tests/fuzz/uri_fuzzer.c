/* URIs, and the classification of a Request-URI. */
#include "engine/service/caller.h"
#include "engine/service/numbers.h"
#include "engine/service/urn.h"
#include "engine/uri.h"
#include "fuzz.h"

static void check_service(em_service_t service)
{
	char text[EM_SERVICE_URI_SIZE];
	em_service_t again;

	em_service_to_uri(text, &service);
	REQUIRE(is_one_line(em_slice(text)) && !strpbrk(text, " <>\"&"));
	REQUIRE(em_service_from_uri(&again, em_slice(text)));
	REQUIRE(strcmp(again.urn, service.urn) == 0);
	while(em_service_generalise(&service))
		continue;
	REQUIRE(strcmp(service.urn, EM_SERVICE_SOS) == 0);
}

void fuzz(em_slice_t input)
{
	static const em_countries_t countries = {
			2, {EM_COUNTRY('J', 'P'), EM_COUNTRY('I', 'T')}};
	const em_number_list_t none = {NULL, 0};
	char digits[EM_NUMBER_SIZE];
	em_service_t service;
	em_uri_t uri;

	if(em_uri_parse(&uri, input)) {
		REQUIRE(is_one_line(input) && !memchr(input.s, '>', input.len));
		REQUIRE(lies_within(uri.user, input) && lies_within(uri.host, input));
	} else {
		REQUIRE(!em_uri_is_target(input));
	}
	if(em_service_from_uri(&service, input))
		check_service(service);
	if(em_service_from_name(&service, input))
		check_service(service);
	if(em_number_from_uri(digits, input)) {
		REQUIRE(strspn(digits, "0123456789") == strlen(digits));
		REQUIRE(!em_number_lookup(digits, &countries, none)
				|| em_number_is_candidate(digits, none));
	}
	REQUIRE(em_identity_mcc(input) <= 999);
}
