#include "lookup/http.h"

#include <stdlib.h>

#include <curl/curl.h>

#include "common/node.h"
#include "engine/buffer.h"
#include "engine/header.h"

#define MAX_REDIRECTS 3
#define MAX_IDLE_CONNECTIONS 64L

typedef struct exchange {
	em_http_request_t request;
	CURL *curl;
	struct curl_slist *headers;
	em_buffer_t body;
	unsigned redirects;
	bool is_secure;
	bool is_too_large;
} exchange_t;

static CURLM *multi;

bool em_http_init(void)
{
	if(curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK)
		multi = curl_multi_init();
	if(!multi) {
		LM_ERR("libcurl does not start\n");
		return false;
	}
	curl_multi_setopt(multi, CURLMOPT_MAXCONNECTS, MAX_IDLE_CONNECTIONS);
	return true;
}

static size_t on_data(char *data, size_t size, size_t count, void *context)
{
	exchange_t *exchange = context;
	size_t len = size * count;

	exchange->is_too_large =
			exchange->body.len + len > exchange->request.max_reply_bytes;
	if(exchange->is_too_large)
		return 0;
	em_buffer_add(&exchange->body, (em_slice_t){data, len});
	return exchange->body.failed ? 0 : len;
}

static bool add_header(exchange_t *exchange, const char *line)
{
	struct curl_slist *longer = curl_slist_append(exchange->headers, line);

	if(longer)
		exchange->headers = longer;
	return longer != NULL;
}

static bool set_content(exchange_t *exchange)
{
	const em_http_request_t *request = &exchange->request;
	char accept[64], type[64];

	snprintf(accept, sizeof(accept), "Accept: %s", request->media_type);
	snprintf(type, sizeof(type), "Content-Type: %s;charset=utf-8",
			request->media_type);
	if(!add_header(exchange, accept))
		return false;
	if(request->body.len) {
		/* Waiting for a "100 Continue" would cost a round trip. */
		if(!add_header(exchange, type) || !add_header(exchange, "Expect:"))
			return false;
		curl_easy_setopt(exchange->curl, CURLOPT_POSTFIELDS, request->body.s);
		curl_easy_setopt(
				exchange->curl, CURLOPT_POSTFIELDSIZE, (long)request->body.len);
	}
	return !curl_easy_setopt(
			exchange->curl, CURLOPT_HTTPHEADER, exchange->headers);
}

static bool set_file(CURL *curl, CURLoption option, const char *path)
{
	return !em_is_set(path) || !curl_easy_setopt(curl, option, path);
}

/* libcurl verifies the chain and the name unless told otherwise. */
static bool set_tls(CURL *curl)
{
	/* Its default folder would be trusted beside the CA file, and would keep
	 * it from caching the file. */
	curl_easy_setopt(curl, CURLOPT_CAPATH, NULL);
	curl_easy_setopt(curl, CURLOPT_SSLVERSION, (long)CURL_SSLVERSION_TLSv1_2);
	/* Or OpenSSL would ask a terminal for an encrypted key's password. */
	return !curl_easy_setopt(curl, CURLOPT_KEYPASSWD, "")
		   && set_file(curl, CURLOPT_CAINFO, em_lookup_settings.ca_file)
		   && set_file(curl, CURLOPT_SSLCERT, em_lookup_settings.certificate)
		   && set_file(curl, CURLOPT_SSLKEY, em_lookup_settings.private_key);
}

static bool prepare(exchange_t *exchange)
{
	CURL *curl = exchange->curl = curl_easy_init();

	if(!curl)
		return false;
	curl_easy_setopt(curl, CURLOPT_PRIVATE, exchange);
	curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, on_data);
	curl_easy_setopt(curl, CURLOPT_WRITEDATA, exchange);
	curl_easy_setopt(curl, CURLOPT_USERAGENT, "ims_emergency/" EM_VERSION);
	curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
	curl_easy_setopt(curl, CURLOPT_TCP_KEEPALIVE, 1L);
	/* With HTTP/2, a connection that died in silence would outlast its timeout
	 * and take the next requests too. */
	curl_easy_setopt(curl, CURLOPT_HTTP_VERSION, (long)CURL_HTTP_VERSION_1_1);
#if CURL_AT_LEAST_VERSION(7, 87, 0)
	/* Or a timeout would wait for a DNS query that hangs. */
	curl_easy_setopt(curl, CURLOPT_QUICK_EXIT, 1L);
#endif
	return !curl_easy_setopt(curl, CURLOPT_PROXY, "") && set_tls(curl)
		   && set_content(exchange);
}

static bool launch(exchange_t *exchange, const char *url)
{
	int64_t left = exchange->request.deadline - em_steady_ms();

	exchange->body.len = 0;
	exchange->is_secure = em_slice_starts(em_slice(url), "https:");
	/* To libcurl, 0 means no limit. */
	curl_easy_setopt(
			exchange->curl, CURLOPT_TIMEOUT_MS, left > 0 ? (long)left : 1L);
	return !curl_easy_setopt(exchange->curl, CURLOPT_URL, url)
		   && !curl_multi_add_handle(multi, exchange->curl);
}

static void discard(exchange_t *exchange)
{
	curl_easy_cleanup(exchange->curl);
	curl_slist_free_all(exchange->headers);
	em_buffer_free(&exchange->body);
	free(exchange);
}

void em_http_send(const em_http_request_t *request)
{
	static const em_http_reply_t unsent = {
			.outcome = EM_HTTP_UNREACHABLE, .error = {"out of memory"}};
	exchange_t *exchange = malloc(sizeof(*exchange));

	if(exchange) {
		*exchange =
				(exchange_t){.request = *request, .body.allocator = &em_heap};
		if(prepare(exchange) && launch(exchange, request->url))
			return;
		discard(exchange);
	}
	request->done(&unsent, request->context);
}

/* libcurl would follow a redirect anywhere, so it is done here. */
static bool follow(exchange_t *exchange, const char *url, em_error_t *error)
{
	char copy[EM_URL_SIZE];
	em_origin_t origin;

	if(!em_url_origin(&origin, em_slice(url))
			|| !em_servers_find(exchange->request.redirects_to, &origin))
		return em_fail(error, "redirected to a host that is not listed");
	if(exchange->is_secure && !origin.is_secure)
		return em_fail(error, "redirected from HTTPS to HTTP");
	if(++exchange->redirects > MAX_REDIRECTS)
		return em_fail(error, "redirected more than %d times", MAX_REDIRECTS);
	em_slice_copy(copy, sizeof(copy), em_slice(url));
	return launch(exchange, copy) || em_fail(error, "out of memory");
}

static void judge(em_http_reply_t *reply, exchange_t *exchange, CURLcode code)
{
	char *type = NULL;

	if(exchange->is_too_large) {
		em_fail(&reply->error, "the reply is over the limit of %zu bytes",
				exchange->request.max_reply_bytes);
	} else if(code != CURLE_OK) {
		em_fail(&reply->error, "%s", curl_easy_strerror(code));
		if(code == CURLE_OPERATION_TIMEDOUT)
			reply->outcome = EM_HTTP_TIMED_OUT;
		else if(!reply->status)
			reply->outcome = EM_HTTP_UNREACHABLE;
	} else if(reply->status / 100 != 2) {
		em_fail(&reply->error, "HTTP status %ld", reply->status);
	} else {
		reply->outcome = EM_HTTP_ANSWERED;
		reply->body = em_buffer_text(&exchange->body);
		curl_easy_getinfo(exchange->curl, CURLINFO_CONTENT_TYPE, &type);
		em_param_find(&reply->charset, em_slice(type), "charset");
	}
}

static void finish(CURL *curl, CURLcode code)
{
	em_http_reply_t reply = {.outcome = EM_HTTP_REJECTED};
	char *private = NULL, *location = NULL;
	exchange_t *exchange;

	curl_easy_getinfo(curl, CURLINFO_PRIVATE, &private);
	curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &reply.status);
	curl_easy_getinfo(curl, CURLINFO_REDIRECT_URL, &location);
	curl_multi_remove_handle(multi, curl);
	exchange = (exchange_t *)private;
	if(code != CURLE_OK || !location || reply.status / 100 != 3)
		judge(&reply, exchange, code);
	else if(follow(exchange, location, &reply.error))
		return;
	exchange->request.done(&reply, exchange->request.context);
	discard(exchange);
}

void em_http_wait(int wake_fd, int timeout_ms)
{
	struct curl_waitfd wake = {.fd = wake_fd, .events = CURL_WAIT_POLLIN};

	curl_multi_wait(multi, &wake, 1, timeout_ms, NULL);
}

void em_http_run(void)
{
	CURLMsg *message;
	int count;

	curl_multi_perform(multi, &count);
	while((message = curl_multi_info_read(multi, &count)))
		if(message->msg == CURLMSG_DONE)
			finish(message->easy_handle, message->data.result);
}
