#include "api/data_api.h"

#include "common/data_store.h"
#include "common/node.h"
#include "ecscf/health.h"

#define TIME_SIZE sizeof("2000-01-01T00:00:00Z")

static char *utc_time(char text[TIME_SIZE], time_t moment)
{
	struct tm parts;

	if(!moment
			|| !strftime(text, TIME_SIZE, "%FT%TZ", gmtime_r(&moment, &parts)))
		text[0] = '\0';
	return text;
}

static void add_dead_targets(rpc_t *rpc, void *reply)
{
	em_dead_target_t target;
	char since[TIME_SIZE];
	void *list, *row;

	if(rpc->struct_add(reply, "[", "targets_down", &list) < 0)
		return;
	for(size_t i = 0; em_health_get(&target, i); i++)
		if(rpc->array_add(list, "{", &row) >= 0)
			rpc->struct_add(row, "sss", "psap", target.psap, "uri", target.uri,
					"since", utc_time(since, target.since));
}

const char *em_rpc_status_doc[] = {
		"Says what data is loaded and since when, and which targets are down",
		NULL};

void em_rpc_status(rpc_t *rpc, void *context)
{
	em_data_status_t status = em_data_status();
	const em_dataset_summary_t *has = &status.summary;
	const struct {
		const char *name;
		size_t value;
	} counts[] = {{"generation", status.generation}, {"numbers", has->numbers},
			{"psaps", has->psaps}, {"targets", has->targets},
			{"areas", has->areas}, {"vertices", has->vertices},
			{"cells", has->cells}, {"lines", has->lines},
			{"civic_rules", has->civic_rules}, {"warnings", has->warnings},
			{"kilobytes", (has->bytes + 1023) / 1024}};
	char loaded_at[TIME_SIZE];
	void *reply;

	if(rpc->add(context, "{", &reply) < 0)
		return;
	rpc->struct_add(reply, "ssss", "version", EM_VERSION, "data_dir",
			em_data_folder() ? em_data_folder() : "", "loaded_at",
			utc_time(loaded_at, status.loaded_at), "last_error",
			status.error.text);
	for(size_t i = 0; i < EM_COUNT(counts); i++)
		rpc->struct_add(reply, "d", counts[i].name, (int)counts[i].value);
	add_dead_targets(rpc, reply);
}

const char *em_rpc_reload_doc[] = {
		"Loads data_dir again; on any error the old data stays", NULL};

void em_rpc_reload(rpc_t *rpc, void *context)
{
	em_error_t error;

	if(em_data_reload(&error))
		em_rpc_status(rpc, context);
	else
		rpc->fault(context, 500, "%s", error.text);
}
