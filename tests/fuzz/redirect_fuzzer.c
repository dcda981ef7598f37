/* The Contacts of an LRF's 300. */
#include "engine/lookup/redirect.h"
#include "engine/uri.h"
#include "fuzz.h"

static void check_embedded(const em_redirect_target_t *target)
{
	static const char *const names[] = {
			"P-Asserted-Identity", "Geolocation", "Content-Type"};
	em_buffer_t text = {.allocator = &em_heap};

	for(size_t i = 0; i < EM_COUNT(names); i++) {
		size_t before = text.len;

		REQUIRE(em_redirect_header(&text, target, names[i])
				== (text.len > before));
	}
	REQUIRE(is_one_line(em_buffer_text(&text)));
	em_buffer_free(&text);
}

void fuzz(em_slice_t input)
{
	em_redirect_t redirect;

	em_redirect_read(&redirect, input);
	for(size_t i = 0; i < redirect.count; i++) {
		REQUIRE(em_uri_is_target(redirect.targets[i].uri));
		REQUIRE(redirect.targets[i].q
				<= (i ? redirect.targets[i - 1].q : 1000));
		check_embedded(&redirect.targets[i]);
	}
}
