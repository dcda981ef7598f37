/* The replies of LoST and HELD servers. */
#include "engine/lookup/held.h"
#include "engine/lookup/lost.h"
#include "fuzz.h"

#define NOW 1893456000

void fuzz(em_slice_t input)
{
	em_lost_reply_t reply;
	em_lost_outcome_t outcome =
			em_lost_read(&reply, input, em_slice(NULL), NOW);
	em_error_t error = {""};
	em_position_t position;

	REQUIRE((outcome == EM_LOST_MAPPED) == (reply.mapping.uri_count > 0));
	REQUIRE((outcome == EM_LOST_MAPPED) == !reply.error.text[0]);
	REQUIRE(reply.mapping.expires <= NOW + EM_LOST_MAX_CACHE_SECONDS);
	REQUIRE(is_one_line(em_slice(reply.mapping.name)));
	REQUIRE(is_one_line(em_slice(reply.target)));
	for(size_t i = 0; i < reply.mapping.uri_count; i++)
		REQUIRE(em_uri_is_target(em_slice(reply.mapping.uris[i])));
	if(em_held_read(&position, input, em_slice("ISO-8859-2"), &error))
		REQUIRE(position.has_shape || position.has_civic);
	else
		REQUIRE(error.text[0] && is_one_line(em_slice(error.text)));
}
