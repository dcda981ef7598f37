#include "cli/trial_call.h"

#include "cli/saved_file.h"

/* Its list holds only the numbers that apply everywhere. */
#define UNKNOWN_COUNTRY EM_COUNTRY('Z', 'Z')

static bool read_number(em_trial_call_t *call,
		const em_saved_request_t *request, const em_country_plan_t *plan,
		const em_dataset_t *dataset)
{
	em_slice_t headers = request->message.headers;
	em_countries_t lists;
	em_caller_t caller;
	const char *urn;

	if(!em_number_from_uri(call->number, request->uri)) {
		call->number[0] = '\0';
		return false;
	}
	em_caller_read(&caller, plan, headers, false, em_claimed_mcc(headers));
	em_caller_lists(&lists, &caller, plan);
	if(!lists.count)
		em_countries_add(&lists, UNKNOWN_COUNTRY);
	urn = em_number_lookup(call->number, &lists, em_dataset_numbers(dataset));
	return urn && em_service_from_name(&call->service, em_slice(urn));
}

static bool read_invite(em_trial_call_t *call, const em_options_t *options,
		const em_dataset_t *dataset)
{
	em_saved_request_t request;

	if(!em_saved_request_read(&request, &call->file, options->invite))
		return false;
	em_location_read(&call->location, &request.message);
	if((options->given & EM_OPTION(SERVICE))
			|| em_service_from_uri(&call->service, request.uri)
			|| read_number(call, &request, &options->plan, dataset))
		return true;
	return em_complain("%s: %.*s is no emergency URN or number%s",
			options->invite, EM_FMT(request.uri),
			call->number[0] && !options->plan.home.count
					? "; a national number needs --home-country"
					: "");
}

static bool read_pidf(em_trial_call_t *call, const char *path)
{
	em_location_t *location = &call->location;

	return em_saved_file_read(&call->file, path)
		   && (em_pidf_read(&location->position, em_buffer_text(&call->file),
					   em_slice(NULL), &location->problem)
				   || em_complain("%s: %s", path, location->problem.text));
}

static void read_access(em_access_t *access, em_slice_t headers)
{
	em_access_read(access, headers);
	for(size_t i = 0; i < access->count; i++)
		if(access->entries[i].has_cell || access->entries[i].line[0])
			return;
	em_complain("--access holds no readable cell, access point or line");
}

bool em_trial_call_read(em_trial_call_t *call, const em_options_t *options,
		const em_dataset_t *dataset)
{
	em_position_t *position = &call->location.position;

	*call = (em_trial_call_t){.service = options->service, .file = EM_TEXT};
	if(options->invite)
		return read_invite(call, options, dataset);
	if(options->given & EM_OPTION(ACCESS))
		read_access(&call->location.access,
				em_buffer_text(&options->access_headers));
	if(options->given & EM_OPTION(AT)) {
		position->has_shape = true;
		position->shape.kind = EM_SHAPE_POINT;
		position->shape.origin = options->at;
	}
	return !options->pidf || read_pidf(call, options->pidf);
}

void em_trial_call_free(em_trial_call_t *call)
{
	em_buffer_free(&call->file);
}
