/* Many HTTP exchanges at once, on libcurl's multi interface. For the lookup
 * process only. */
#ifndef EM_HTTP_H
#define EM_HTTP_H

#include "common/clock.h"
#include "engine/error.h"
#include "lookup/servers.h"

typedef enum em_http_outcome {
	EM_HTTP_ANSWERED,	 /* with a 2xx and a whole body */
	EM_HTTP_REJECTED,	 /* with anything else */
	EM_HTTP_UNREACHABLE, /* no connection, or no verified one */
	EM_HTTP_TIMED_OUT
} em_http_outcome_t;

/* It lasts until done() returns. */
typedef struct em_http_reply {
	em_http_outcome_t outcome;
	long status;
	em_slice_t body, charset;
	em_error_t error; /* it never quotes a URL's path */
} em_http_reply_t;

typedef struct em_http_request {
	const char *url;
	const char *media_type;
	em_slice_t body; /* empty for a GET; it must last until done() */
	size_t max_reply_bytes;
	const em_servers_t *redirects_to; /* where an HTTP redirect may lead */
	int64_t deadline;				  /* on em_steady_ms()'s clock */
	void (*done)(const em_http_reply_t *reply, void *context);
	void *context;
} em_http_request_t;

bool em_http_init(void);

/* done() runs exactly once: at once if the request cannot be sent, or else from
 * em_http_run(). */
void em_http_send(const em_http_request_t *request);

/* Waits until an exchange can go on, wake_fd is readable or timeout_ms have
 * passed. */
void em_http_wait(int wake_fd, int timeout_ms);

/* Does what can be done without waiting. */
void em_http_run(void);

#endif
