/* A request's MIME parts and Geolocation headers. */
#include "engine/location/location.h"
#include "engine/location/mime.h"
#include "fuzz.h"

/* Parts come in order and never overlap, so each can be cut out. */
static bool check_part(const em_part_t *part, void *context)
{
	em_slice_t *rest = context;

	REQUIRE(lies_within(part->body, *rest) && lies_within(part->whole, *rest));
	if(part->whole.len) {
		REQUIRE(lies_within(part->body, part->whole));
		*rest = em_slice_between(
				part->whole.s + part->whole.len, rest->s + rest->len);
	}
	return true;
}

void fuzz(em_slice_t input)
{
	em_message_t message = em_message_split(input);
	em_slice_t rest = message.body;
	em_location_t location;

	em_mime_walk(&message, check_part, &rest);
	em_location_read(&location, &message);
	REQUIRE(is_one_line(em_slice(location.problem.text)));
	REQUIRE(location.reference_count <= EM_LOCATION_MAX_REFERENCES);
	for(size_t i = 0; i < location.reference_count; i++)
		REQUIRE(lies_within(location.references[i], message.headers));
}
