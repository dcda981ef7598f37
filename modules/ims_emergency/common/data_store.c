#include "common/data_store.h"

#include <malloc.h>
#include <stdatomic.h>

#include "core/globals.h"
#include "core/locking.h"
#include "core/ut.h"

#include "common/node.h"
#include "common/sip.h"

/* A file with a fault on every line must not flood the log. */
#define MOST_LOGGED_PROBLEMS 50

struct em_data {
	atomic_uint references;
	em_dataset_t *dataset;
};

typedef struct store {
	gen_lock_t lock;
	em_data_t *current;
	em_data_status_t status;
	atomic_flag is_loading;
} store_t;

typedef struct load {
	em_error_t *first_error;
	size_t errors, warnings;
} load_t;

static store_t *store;
static char *folder;
static em_data_check_t check_dataset;
static counter_handle_t reloads, reload_failures;

em_data_t *em_data_acquire(void)
{
	em_data_t *data;

	if(!folder)
		return NULL;
	lock_get(&store->lock);
	data = store->current;
	if(data)
		atomic_fetch_add(&data->references, 1);
	lock_release(&store->lock);
	return data;
}

void em_data_release(em_data_t *data)
{
	if(!data || atomic_fetch_sub(&data->references, 1) > 1)
		return;
	em_dataset_free(data->dataset);
	shm_free(data);
}

const em_dataset_t *em_data_set(const em_data_t *data)
{
	return data ? data->dataset : NULL;
}

em_data_status_t em_data_status(void)
{
	em_data_status_t status;

	lock_get(&store->lock);
	status = store->status;
	lock_release(&store->lock);
	return status;
}

unsigned em_data_generation(void)
{
	return __atomic_load_n(&store->status.generation, __ATOMIC_RELAXED);
}

const char *em_data_folder(void)
{
	return folder;
}

static void report(void *context, em_severity_t severity, const char *line)
{
	load_t *load = context;

	if(severity == EM_WARNING) {
		if(++load->warnings <= MOST_LOGGED_PROBLEMS)
			LM_WARN("%s\n", line);
		return;
	}
	if(++load->errors == 1)
		em_fail(load->first_error, "%s", line);
	if(load->errors <= MOST_LOGGED_PROBLEMS)
		LM_ERR("%s\n", line);
}

/* Calls go on during a reload, so the data may not take their last memory. */
static void *resize_with_reserve(void *context, void *block, size_t size)
{
	static const size_t reserve = 2 << 20;
	bool *was_refused = context;
	void *resized = NULL;

	if(!size || size + reserve <= shm_available_safe())
		resized = em_shm.resize(NULL, block, size);
	*was_refused |= size && !resized;
	return resized;
}

/* A host that was given more than Kamailio's default has other uses for it. */
static size_t sufficient_megabytes(size_t bytes)
{
	size_t given = shm_mem_size >> 20, usual = em_dataset_shm_megabytes(0);

	return em_dataset_shm_megabytes(bytes)
		   + (given > usual ? given - usual : 0);
}

static em_dataset_t *load_dataset(em_error_t *error)
{
	static bool was_refused;
	static const em_allocator_t allocator = {resize_with_reserve, &was_refused};
	load_t load = {.first_error = error};
	size_t needed = 0;
	em_load_options_t options = {.allocator = &allocator,
			.scratch = &em_heap,
			.report = report,
			.context = &load,
			.bytes_needed = &needed};
	em_dataset_t *dataset;

	was_refused = false;
	dataset = em_dataset_load(folder, &options);
	/* Or every worker would inherit the loader's scratch memory. */
	malloc_trim(0);
	if(load.errors > MOST_LOGGED_PROBLEMS
			|| load.warnings > MOST_LOGGED_PROBLEMS)
		LM_WARN("%zu errors and %zu warnings in all; ims-emergency check lists"
				" them\n",
				load.errors, load.warnings);
	if(!dataset && was_refused)
		em_fail(error,
				"too little shared memory for %.1f MB of data: start Kamailio"
				" with -m %zu",
				(double)needed / (1 << 20), sufficient_megabytes(needed));
	return dataset;
}

static em_data_t *load_data(em_error_t *error)
{
	em_dataset_t *dataset = load_dataset(error);
	em_data_t *data = NULL;

	if(!dataset)
		return NULL;
	if(check_dataset(dataset, error) && !(data = shm_malloc(sizeof(*data))))
		em_fail(error, "no shared memory is left");
	if(!data) {
		em_dataset_free(dataset);
		return NULL;
	}
	data->dataset = dataset;
	atomic_init(&data->references, 1);
	return data;
}

static size_t routing_rows(const em_dataset_summary_t *has)
{
	return has->areas + has->cells + has->lines + has->civic_rules;
}

/* Every file is optional, so a misnamed one is no error. It must still not pass
 * unnoticed that calls now fall to the default PSAP. */
static em_error_t alarm_for(
		const em_dataset_summary_t *before, const em_dataset_summary_t *now)
{
	em_error_t alarm = {""};

	if(before->areas && !now->areas)
		em_fail(&alarm, "the new data has no areas, and the old had %zu",
				before->areas);
	else if(routing_rows(before) && !routing_rows(now))
		em_fail(&alarm, "the new data routes nothing, and the old did");
	return alarm;
}

static bool load_and_swap(em_error_t *error)
{
	em_data_t *data = load_data(error), *old = NULL;
	em_dataset_summary_t summary = em_dataset_summary(em_data_set(data));
	em_error_t alarm = alarm_for(&store->status.summary, &summary);

	lock_get(&store->lock);
	if(data) {
		old = store->current;
		store->current = data;
		store->status = (em_data_status_t){.summary = summary,
				.loaded_at = time(NULL),
				.generation = store->status.generation + 1,
				.error = alarm};
	} else {
		store->status.error = *error;
	}
	lock_release(&store->lock);
	em_data_release(old);
	if(data && alarm.text[0])
		LM_ERR("%s; if that is meant, reload again\n", alarm.text);
	if(data)
		LM_INFO("loaded %s: %zu PSAPs, %zu areas, %zu cells, %zu warnings\n",
				folder, summary.psaps, summary.areas, summary.cells,
				summary.warnings);
	return data != NULL;
}

bool em_data_reload(em_error_t *error)
{
	bool loaded;

	if(!folder)
		return em_fail(error, "data_dir is not set");
	if(atomic_flag_test_and_set(&store->is_loading))
		return em_fail(error, "another reload is running");
	loaded = load_and_swap(error);
	atomic_flag_clear(&store->is_loading);
	counter_inc(loaded ? reloads : reload_failures);
	if(!loaded)
		LM_ERR("reload failed, the old data stays: %s\n", error->text);
	return loaded;
}

static counter_val_t read_alarm(counter_handle_t handle, void *unused)
{
	(void)handle, (void)unused;
	return em_data_status().error.text[0] != '\0';
}

static counter_def_t statistics[] = {
		{&reloads, "reloads", 0, NULL, NULL, "reloads that succeeded"},
		{&reload_failures, "reload_failures", 0, NULL, NULL,
				"reloads that failed"},
		{NULL, "data_alarm", CNT_F_NO_RESET, read_alarm, NULL,
				"1 while the latest load has failed, or lost all areas"},
		{0}};

bool em_data_init(em_data_check_t check)
{
	str path = em_to_str(em_slice(em_node.data_dir));
	em_error_t error = {""};

	check_dataset = check;
	store = shm_mallocxz(sizeof(*store));
	if(!store || !lock_init(&store->lock)
			|| counter_register_array(EM_STATISTICS_GROUP, statistics) < 0)
		return false;
	if(path.len) {
		/* Relative to the config file. Links stay unresolved, so that swapping
		 * one is a way to deploy a folder. */
		folder = get_abs_pathname(NULL, &path);
		if(!folder)
			return false;
		if(load_and_swap(&error))
			return true;
		if(!em_node.start_without_data)
			return em_bad_parameter("data_dir", "%s: %s", folder, error.text);
		LM_ALERT("starting without the data in %s: %s\n", folder, error.text);
	}
	if(check(NULL, &error))
		return true;
	LM_ERR("%s\n", error.text);
	return false;
}
