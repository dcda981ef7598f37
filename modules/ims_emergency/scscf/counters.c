#include "scscf/counters.h"

#include "common/node.h"
#include "scscf/bindings.h"

em_scscf_counters_t em_scscf_counters;

static counter_val_t live_bindings(counter_handle_t handle, void *unused)
{
	const em_table_t *table = em_bindings_lock();
	size_t count = table->count - table->ended_count;

	(void)handle, (void)unused;
	em_bindings_unlock();
	return (counter_val_t)count;
}

static counter_val_t unsaved_bindings(counter_handle_t handle, void *unused)
{
	size_t count = em_bindings_lock()->queues[EM_QUEUE_DATABASE].count;

	(void)handle, (void)unused;
	em_bindings_unlock();
	return (counter_val_t)count;
}

/* clang-format off */
static counter_def_t definitions[] = {
	{NULL, "scscf_bindings", CNT_F_NO_RESET, live_bindings, NULL,
		"Emergency bindings now"},
	{NULL, "scscf_unsaved_bindings", CNT_F_NO_RESET, unsaved_bindings, NULL,
		"Bindings that the database does not have yet"},
	{&em_scscf_counters.registrations, "scscf_registrations", 0, NULL, NULL,
		"Emergency registrations accepted"},
	{&em_scscf_counters.refused_registrations, "scscf_refused_registrations",
		0, NULL, NULL, "Authenticated emergency REGISTERs that were refused"},
	{&em_scscf_counters.callbacks, "scscf_callbacks", 0, NULL, NULL,
		"Requests sent to an emergency contact"},
	{&em_scscf_counters.callback_failures, "scscf_callback_failures", 0, NULL,
		NULL, "Those of them that failed there"},
	{&em_scscf_counters.db_failures, "scscf_db_failures", 0, NULL, NULL,
		"Failed database operations, and 200s that gave up waiting for one"},
	{&em_scscf_counters.hss_failures, "scscf_hss_failures", 0, NULL, NULL,
		"Failed SARs, and 200s that gave up waiting for one"},
	{0}
};
/* clang-format on */

bool em_scscf_counters_init(void)
{
	return counter_register_array(EM_STATISTICS_GROUP, definitions) == 0;
}
