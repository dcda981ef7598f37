/* ims-emergency route */
#include <stdio.h>

#include "cli/commands.h"
#include "cli/folder.h"
#include "cli/trial_call.h"
#include "engine/uri.h"

typedef struct answer {
	const em_trial_call_t *call;
	char service[EM_SERVICE_URI_SIZE];
	em_decision_t decision;
	em_buffer_t explanation;
	size_t target_count; /* the decision's, then the default PSAP's */
	em_target_t targets[2 * EM_MAX_TARGETS];
} answer_t;

/* No target is tried twice. */
static void add_targets(answer_t *answer, const em_targets_t *targets)
{
	for(size_t i = 0; i < targets->count; i++) {
		size_t at = 0;

		while(at < answer->target_count
				&& !em_same_target(
						answer->targets[at].uri, targets->items[i].uri))
			at++;
		if(at == answer->target_count)
			answer->targets[answer->target_count++] = targets->items[i];
	}
}

/* What the decision leaves unsaid about a request's location. */
static void explain_location(em_buffer_t *out, const em_location_t *location)
{
	const em_position_t *position = &location->position;
	char uri[256];

	if(position->has_shape || position->has_civic) {
		if(location->problem.text[0])
			em_buffer_printf(out, "passed over: %s\n", location->problem.text);
		return;
	}
	for(size_t i = 0; i < location->reference_count; i++)
		em_buffer_printf(out, "by reference: %s is not fetched here\n",
				em_slice_printable(uri, sizeof(uri), location->references[i]));
}

static void write_text(em_buffer_t *out, const answer_t *answer)
{
	const em_decision_t *decision = &answer->decision;
	em_slice_t lines = em_buffer_text(&answer->explanation);

	em_buffer_printf(out, "Service: %s", answer->service);
	if(answer->call->number[0])
		em_buffer_printf(out, " (dialled %s)", answer->call->number);
	if(answer->call->service.is_test)
		em_buffer_printf(out, " (the call itself would go to test_psap)");
	em_buffer_printf(out, "\nTried:\n");
	while(lines.len) {
		em_slice_t line = em_slice_cut(&lines, '\n');

		em_buffer_printf(out, "  %.*s\n", EM_FMT(line));
	}
	em_buffer_printf(out, "Source: %s", em_source_name(decision->source));
	if(decision->reason)
		em_buffer_printf(out, " (%s)", decision->reason);
	em_buffer_printf(out, "\nTargets:\n");
	for(size_t i = 0; i < answer->target_count; i++) {
		const em_target_t *target = &answer->targets[i];

		em_buffer_printf(out, "  %zu. %s", i + 1, target->uri);
		if(strcmp(target->psap, target->uri) != 0)
			em_buffer_printf(out, "  %s", target->psap);
		if(target->name[0])
			em_buffer_printf(out, "  \"%s\"", target->name);
		em_buffer_printf(out, "%s%s\n", target->via_ibcf ? "  via IBCF" : "",
				i < decision->targets.count ? "" : "  (default)");
	}
	if(!answer->target_count)
		em_buffer_printf(out, "  those of default_psap; see --default-psap\n");
}

/* Nothing, or an empty text, is null. */
static void write_member(
		em_buffer_t *out, const char *before, const char *key, const char *text)
{
	em_buffer_printf(out, "%s\"%s\": ", before, key);
	if(text && text[0])
		em_buffer_add_json(out, em_slice(text));
	else
		em_buffer_printf(out, "null");
}

static void write_json_targets(em_buffer_t *out, const answer_t *answer)
{
	for(size_t i = 0; i < answer->target_count; i++) {
		const em_target_t *target = &answer->targets[i];

		write_member(out, i ? ", {" : "{", "psap", target->psap);
		write_member(out, ", ", "name", target->name);
		write_member(out, ", ", "uri", target->uri);
		em_buffer_printf(out, ", \"ibcf\": %s, \"default\": %s}",
				target->via_ibcf ? "true" : "false",
				i < answer->decision.targets.count ? "false" : "true");
	}
}

static void write_json(em_buffer_t *out, const answer_t *answer)
{
	const em_decision_t *decision = &answer->decision;
	em_slice_t lines = em_buffer_text(&answer->explanation);

	write_member(out, "{", "service", answer->service);
	write_member(out, ", ", "number", answer->call->number);
	write_member(out, ", ", "source", em_source_name(decision->source));
	write_member(out, ", ", "reason", decision->reason);
	write_member(out, ", ", "psap", answer->targets[0].psap);
	write_member(out, ", ", "psap_uri", answer->targets[0].uri);
	if(decision->has_position)
		em_buffer_printf(out,
				", \"lat\": %.6f, \"lon\": %.6f, \"uncertainty\": %.0f",
				decision->position.lat, decision->position.lon,
				decision->uncertainty);
	else
		em_buffer_printf(
				out, ", \"lat\": null, \"lon\": null, \"uncertainty\": null");
	em_buffer_printf(out, ", \"explanation\": [");
	while(lines.len) {
		em_buffer_add_json(out, em_slice_cut(&lines, '\n'));
		em_buffer_printf(out, "%s", lines.len ? ", " : "");
	}
	em_buffer_printf(out, "], \"targets\": [");
	write_json_targets(out, answer);
	em_buffer_printf(out, "]}\n");
}

static bool route(const em_trial_call_t *call, const em_dataset_t *dataset,
		const em_options_t *options)
{
	em_query_t query = {
			&call->service, &call->location, &options->policy, options->now};
	answer_t answer = {.call = call, .explanation = EM_TEXT};
	em_buffer_t out = EM_TEXT;
	em_targets_t fallback;
	em_error_t error;

	if(!em_default_psap_resolve(
			   &fallback, dataset, options->default_psap, &error))
		return em_complain("%s", error.text);
	em_service_to_uri(answer.service, &call->service);
	explain_location(&answer.explanation, &call->location);
	em_decide(&answer.decision, dataset, &query, &answer.explanation);
	add_targets(&answer, &answer.decision.targets);
	add_targets(&answer, &fallback);
	(options->given & EM_OPTION(JSON) ? write_json : write_text)(&out, &answer);
	fputs(out.s, stdout);
	em_buffer_free(&out);
	em_buffer_free(&answer.explanation);
	return true;
}

static bool check_sources(unsigned given)
{
	const unsigned positions = EM_OPTION(AT) | EM_OPTION(PIDF);
	unsigned parts = given & (positions | EM_OPTION(ACCESS));

	if(given & EM_OPTION(INVITE))
		return !parts
			   || em_complain("--invite holds the whole call; it cannot go "
							  "with --at, --access or --pidf");
	if((given & positions) == positions)
		return em_complain("--at and --pidf both give a position; choose one");
	return parts
		   || em_complain("route needs --at, --access, --pidf or --invite");
}

em_status_t em_command_route(const em_options_t *options)
{
	em_dataset_t *dataset;
	em_trial_call_t call;
	bool is_routed;

	if(!check_sources(options->given))
		return EM_BAD_USAGE;
	dataset = em_folder_load(options->folders[0]);
	if(!dataset)
		return EM_BAD_DATA;
	is_routed = em_trial_call_read(&call, options, dataset)
				&& route(&call, dataset, options);
	em_trial_call_free(&call);
	em_dataset_free(dataset);
	return is_routed ? EM_FINE : EM_BAD_DATA;
}
