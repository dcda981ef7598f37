#include "ecscf/record.h"

#include "common/call_state.h"
#include "common/clock.h"
#include "common/node.h"
#include "common/sip.h"
#include "ecscf/settings.h"
#include "ecscf/statistics.h"

static const char *const result_names[] = {[EM_RESULT_UNTRIED] = "untried",
		[EM_RESULT_CHOSEN] = "skipped",
		[EM_RESULT_PENDING] = "abandoned",
		[EM_RESULT_ANSWERED] = "answered",
		[EM_RESULT_REDIRECTED] = "redirected",
		[EM_RESULT_REFUSED] = "refused",
		[EM_RESULT_SILENT] = "silent",
		[EM_RESULT_NO_RINGING] = "no_ringing",
		[EM_RESULT_UNANSWERED] = "unanswered",
		[EM_RESULT_UNREACHABLE] = "unreachable",
		[EM_RESULT_UNRESOLVED] = "unresolved",
		[EM_RESULT_CANCELLED] = "cancelled"};

/* opening holds the key with its punctuation. An empty value is left out. */
static void add_text(em_buffer_t *line, const char *opening, em_slice_t value)
{
	if(!value.len)
		return;
	em_buffer_add(line, em_slice(opening));
	em_buffer_add_json(line, value);
}

static void add_number(em_buffer_t *line, const char *opening, int64_t value)
{
	char digits[EM_DECIMAL_SIZE];

	em_buffer_add(line, em_slice(opening));
	em_buffer_add(line, em_slice_of_decimal(digits, value, 0));
}

static void add_attempts(em_buffer_t *line, const em_call_t *call)
{
	em_buffer_add(line, EM_LITERAL(",\"targets\":["));
	for(const em_attempt_t *at = call->first_tried; at; at = at->next_tried) {
		add_text(line, "{\"uri\":", em_slice(at->offer.uri));
		add_text(line, ",\"psap\":", em_slice(at->offer.psap));
		add_text(line, ",\"result\":", em_slice(result_names[at->result]));
		add_number(line, ",\"status\":", at->status);
		em_buffer_add(line, em_slice(at->next_tried ? "}," : "}"));
	}
	em_buffer_add(line, EM_LITERAL("]"));
}

static void add_personal_data(em_buffer_t *line, sip_msg_t *request)
{
	em_slice_t headers = em_sip_message(request).headers;
	em_slice_t caller = em_header_value(headers, "P-Asserted-Identity");

	add_text(line, ",\"caller\":",
			caller.len ? caller : em_header_value(headers, "From"));
	if(em_variable(EM_KEY_LAT))
		em_buffer_printf(line, ",\"lat\":%s,\"lon\":%s",
				em_variable(EM_KEY_LAT), em_variable(EM_KEY_LON));
}

static em_slice_t unquoted(em_slice_t text)
{
	return text.len >= 2 && text.s[0] == '"'
				   ? (em_slice_t){text.s + 1, text.len - 2}
				   : text;
}

static void write_record(const em_call_t *call, sip_msg_t *request,
		const char *outcome, int status)
{
	/* Kept, so that a worker allocates it once. */
	static em_buffer_t line = {.allocator = &em_heap};

	line.len = 0;
	em_buffer_add(&line, EM_LITERAL("{\"call_id\":"));
	em_buffer_add_json(
			&line, em_slice_trim(em_from_str(request->callid->body)));
	add_text(&line, ",\"icid\":", unquoted(em_slice(call->charging.icid)));
	add_text(&line,
			",\"method\":", em_from_str(request->first_line.u.request.method));
	add_text(&line, ",\"service\":", em_slice(call->request.service.urn));
	if(call->request.service.is_test)
		em_buffer_add(&line, EM_LITERAL(",\"test\":true"));
	add_text(&line, ",\"source\":", em_slice(em_variable(EM_KEY_SOURCE)));
	add_text(&line, ",\"psap\":", em_slice(em_variable(EM_KEY_PSAP)));
	add_text(&line, ",\"reason\":", em_slice(em_variable(EM_KEY_REASON)));
	add_attempts(&line, call);
	if(em_node.log_personal_data)
		add_personal_data(&line, request);
	add_text(&line, ",\"outcome\":", em_slice(outcome));
	add_number(&line, ",\"status\":", status);
	add_number(&line, ",\"ms\":", em_steady_ms() - call->started);
	em_buffer_add(&line, EM_LITERAL("}"));
	if(line.failed)
		em_buffer_free(&line);
	else
		LM_NOTICE("emergency call %s\n", line.s);
}

void em_record_call(em_call_t *call, sip_msg_t *request, int status)
{
	em_ecscf_counter_t counter = EM_COUNT_FAILED;
	const char *outcome = "failed";

	if(__atomic_exchange_n(&call->is_recorded, true, __ATOMIC_RELAXED))
		return;
	if(status < 300) {
		counter = EM_COUNT_ANSWERED;
		outcome = "answered";
	} else if(call->is_cancelled) {
		counter = EM_COUNT_CANCELLED;
		outcome = "cancelled";
	} else {
		LM_ERR("call %s: no target took it; the caller gets %d\n",
				em_loggable_call_id(request), status);
	}
	if(!call->request.service.is_test)
		em_ecscf_count(counter);
	if(em_ecscf.call_records)
		write_record(call, request, outcome, status);
}
