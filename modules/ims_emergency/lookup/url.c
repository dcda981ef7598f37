#include "lookup/url.h"

#include <curl/curl.h>

static bool get_part(
		char *out, size_t size, CURLU *url, CURLUPart part, unsigned flags)
{
	char *text = NULL;
	bool found = curl_url_get(url, part, &text, flags) == CURLUE_OK
				 && em_slice_copy(out, size, em_slice(text));

	curl_free(text);
	return found;
}

static bool read_origin(em_origin_t *origin, CURLU *url)
{
	char text[EM_URL_SIZE];
	uint64_t port;

	origin->has_user = get_part(text, sizeof(text), url, CURLUPART_USER, 0);
	origin->has_port = get_part(text, sizeof(text), url, CURLUPART_PORT, 0);
	if(!get_part(text, sizeof(text), url, CURLUPART_PORT, CURLU_DEFAULT_PORT)
			|| !em_slice_to_uint(&port, em_slice(text), 10) || port == 0)
		return false;
	origin->port = (uint16_t)port;
	return get_part(origin->host, sizeof(origin->host), url, CURLUPART_HOST, 0);
}

bool em_url_origin(em_origin_t *origin, em_slice_t url)
{
	char text[EM_URL_SIZE];
	CURLU *parsed;
	bool valid;

	origin->is_secure = em_slice_starts(url, "https://");
	if((!origin->is_secure && !em_slice_starts(url, "http://"))
			|| !em_slice_copy(text, sizeof(text), url))
		return false;
	parsed = curl_url();
	valid = parsed && curl_url_set(parsed, CURLUPART_URL, text, 0) == CURLUE_OK
			&& read_origin(origin, parsed);
	curl_url_cleanup(parsed);
	return valid;
}
