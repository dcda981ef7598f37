#include "ecscf/session_timer.h"

#include "common/sip.h"
#include "ecscf/settings.h"

#define SESSION_EXPIRES "Session-Expires"

/* The digits of a delta-seconds header. */
static em_slice_t digits_of(em_slice_t headers, const char *name)
{
	em_slice_t value = em_header_value(headers, name);

	return em_slice_trim(em_slice_cut(&value, ';'));
}

/* 0 for what is absent or malformed. */
static unsigned seconds_of(em_slice_t headers, const char *name)
{
	uint64_t seconds;

	if(!em_slice_to_uint(&seconds, digits_of(headers, name), 10))
		return 0;
	return seconds < INT32_MAX / 2 ? (unsigned)seconds : INT32_MAX / 2;
}

/* A shorter interval than ours stays: raising it would take a 422. */
static unsigned forwarded_interval(em_slice_t headers)
{
	unsigned asked = seconds_of(headers, SESSION_EXPIRES);
	unsigned least = seconds_of(headers, "Min-SE");
	unsigned wanted = (unsigned)em_ecscf.session_expires;

	wanted = wanted > least ? wanted : least;
	return asked && asked < wanted ? asked : wanted;
}

static bool lists_timer(em_slice_t headers, const char *name)
{
	em_values_t values = {.headers = headers, .name = name};
	em_slice_t value;

	while(em_values_next(&value, &values))
		if(em_slice_is(value, "timer"))
			return true;
	return false;
}

bool em_session_timer_applies(sip_msg_t *request)
{
	return em_ecscf.session_expires
		   && (request->REQ_METHOD == METHOD_INVITE
				   || request->REQ_METHOD == METHOD_UPDATE);
}

void em_session_timer_request(sip_msg_t *request)
{
	em_slice_t headers = em_sip_message(request).headers;
	unsigned asked = seconds_of(headers, SESSION_EXPIRES);
	unsigned interval = forwarded_interval(headers);
	char text[16];

	snprintf(text, sizeof(text), "%u", interval);
	if(!asked) {
		em_sip_remove_headers(request, SESSION_EXPIRES);
		em_sip_add_header(request, SESSION_EXPIRES, "%s", text);
	} else if(asked != interval) {
		em_sip_replace(
				request, digits_of(headers, SESSION_EXPIRES), em_slice(text));
	}
}

unsigned em_session_timer_response(sip_msg_t *response, sip_msg_t *request)
{
	em_slice_t asked = em_sip_message(request).headers;
	em_slice_t answered = em_sip_message(response).headers;
	unsigned interval = seconds_of(answered, SESSION_EXPIRES);

	if(interval
			|| !(lists_timer(asked, "Supported")
					|| lists_timer(asked, "Require")))
		return interval;
	/* The far end knows no timers, so the requester refreshes. */
	interval = forwarded_interval(asked);
	em_sip_remove_headers(response, SESSION_EXPIRES);
	em_sip_add_header(response, SESSION_EXPIRES, "%u;refresher=uac", interval);
	if(!lists_timer(answered, "Require"))
		em_sip_add_header(response, "Require", "timer");
	return interval;
}
