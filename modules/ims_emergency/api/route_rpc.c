/* ims_emergency.route: the local decision for a made-up call. */
#include "api/data_api.h"

#include "common/data_store.h"
#include "common/node.h"
#include "common/sip.h"
#include "ecscf/health.h"
#include "ecscf/next_hop.h"
#include "ecscf/settings.h"

#define USAGE \
	"give pairs out of: at LAT,LON; access HEADER; pidf XML; service URN"

typedef struct question {
	em_service_t service;
	em_location_t location;
	em_buffer_t access_headers;
} question_t;

static bool read_point(em_position_t *position, em_slice_t text)
{
	em_slice_t lat = em_slice_cut(&text, ',');
	em_point_t *point = &position->shape.origin;

	position->shape.kind = EM_SHAPE_POINT;
	position->has_shape =
			em_slice_to_double(&point->lat, em_slice_trim(lat))
			&& em_slice_to_double(&point->lon, em_slice_trim(text))
			&& point->lat >= -90 && point->lat <= 90 && point->lon >= -180
			&& point->lon <= 180;
	return position->has_shape;
}

static bool read_pair(question_t *question, em_slice_t key, em_slice_t value,
		em_error_t *error)
{
	em_position_t *position = &question->location.position;

	if(em_slice_is(key, "at"))
		return read_point(position, value)
			   || em_fail(error, "\"%.*s\" is not LAT,LON in degrees",
					   EM_FMT(value));
	if(em_slice_is(key, "service"))
		return em_service_from_name(&question->service, value)
			   || em_fail(error, "\"%.*s\" is no sos service", EM_FMT(value));
	if(em_slice_is(key, "pidf"))
		return em_pidf_read(position, value, em_slice(NULL), error);
	if(!em_slice_is(key, "access"))
		return em_fail(error, USAGE);
	em_buffer_printf(&question->access_headers,
			"P-Access-Network-Info: %.*s\r\n", EM_FMT(value));
	return true;
}

static bool read_question(
		question_t *question, rpc_t *rpc, void *context, em_error_t *error)
{
	str key, value;

	em_service_from_name(&question->service, em_slice(NULL));
	while(rpc->scan(context, "*.S", &key) == 1) {
		if(rpc->scan(context, "*.S", &value) != 1)
			return em_fail(error, USAGE);
		if(!read_pair(question, em_from_str(key), em_from_str(value), error))
			return false;
	}
	em_access_read(&question->location.access,
			em_buffer_text(&question->access_headers));
	return true;
}

static const char *state_of(const char *uri)
{
	if(!em_next_hop_exists(uri))
		return "no_bgcf";
	return em_health_is_down(uri) ? "down" : "up";
}

static bool holds(const em_targets_t *targets, const char *uri)
{
	for(size_t i = 0; i < targets->count; i++)
		if(em_same_target(targets->items[i].uri, uri))
			return true;
	return false;
}

static void add_target(rpc_t *rpc, void *list, const em_target_t *target)
{
	void *row;

	if(rpc->array_add(list, "{", &row) >= 0)
		rpc->struct_add(row, "sss", "psap", target->psap, "uri", target->uri,
				"state", state_of(target->uri));
}

/* In the order of a real call: the chosen, the default, then the dead. */
static void add_targets(rpc_t *rpc, void *list, const em_targets_t *chosen,
		const em_targets_t *fallback)
{
	for(int dead = 0; dead <= 1; dead++) {
		for(size_t i = 0; i < chosen->count; i++)
			if(em_health_is_down(chosen->items[i].uri) == dead)
				add_target(rpc, list, &chosen->items[i]);
		for(size_t i = 0; i < fallback->count; i++)
			if(em_health_is_down(fallback->items[i].uri) == dead
					&& !holds(chosen, fallback->items[i].uri))
				add_target(rpc, list, &fallback->items[i]);
	}
}

static void add_lines(rpc_t *rpc, void *list, em_slice_t text)
{
	while(text.len) {
		str line = em_to_str(em_slice_cut(&text, '\n'));

		rpc->array_add(list, "S", &line);
	}
}

static void answer(rpc_t *rpc, void *context, const question_t *question)
{
	em_data_t *data = em_data_acquire();
	em_query_t query = {&question->service, &question->location,
			&em_ecscf.policy, time(NULL)};
	em_buffer_t explanation = {.allocator = &em_heap};
	em_targets_t fallback = {0};
	em_decision_t decision;
	void *reply, *list;

	em_decide(&decision, em_data_set(data), &query, &explanation);
	if(em_ecscf_is_configured())
		em_psap_resolve(&fallback, em_data_set(data), em_ecscf.default_psap);
	if(rpc->add(context, "{", &reply) >= 0) {
		rpc->struct_add(reply, "sss", "service", question->service.urn,
				"source", em_source_name(decision.source), "reason",
				decision.reason ? decision.reason : "");
		if(rpc->struct_add(reply, "[", "explanation", &list) >= 0)
			add_lines(rpc, list, em_buffer_text(&explanation));
		if(rpc->struct_add(reply, "[", "targets", &list) >= 0)
			add_targets(rpc, list, &decision.targets, &fallback);
	}
	em_buffer_free(&explanation);
	em_data_release(data);
}

const char *em_rpc_route_doc[] = {
		"Explains where local data would send a call; " USAGE, NULL};

void em_rpc_route(rpc_t *rpc, void *context)
{
	question_t question = {.access_headers = {.allocator = &em_heap}};
	em_error_t error;

	if(read_question(&question, rpc, context, &error))
		answer(rpc, context, &question);
	else
		rpc->fault(context, 400, "%s", error.text);
	em_buffer_free(&question.access_headers);
}
