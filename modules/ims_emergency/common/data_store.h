/* The data set in shared memory. A reload builds another and swaps a counted
 * reference, so a reader never waits for a load. */
#ifndef EM_DATA_STORE_H
#define EM_DATA_STORE_H

#include <time.h>

#include "engine/error.h"
#include "engine/routing/dataset.h"

typedef struct em_data em_data_t;

/* Returns NULL where no data is loaded. Allocates nothing. Release it before
 * the script function returns. */
em_data_t *em_data_acquire(void);
void em_data_release(em_data_t *data);

/* NULL for NULL. */
const em_dataset_t *em_data_set(const em_data_t *data);

typedef struct em_data_status {
	em_dataset_summary_t summary;
	time_t loaded_at;	 /* 0 if nothing is loaded */
	unsigned generation; /* counts the loads that succeeded */
	em_error_t error;	 /* what went wrong in the latest load, if anything */
} em_data_status_t;

/* Lets a role refuse data that it could not work with. */
typedef bool (*em_data_check_t)(const em_dataset_t *dataset, em_error_t *error);

/* Loads data_dir. The check also judges every reload. */
bool em_data_init(em_data_check_t check);

/* Keeps the old data on failure. Every problem is logged, and the first error
 * is also returned. */
bool em_data_reload(em_error_t *error);

em_data_status_t em_data_status(void);

/* Changes whenever the data does. */
unsigned em_data_generation(void);

/* data_dir as an absolute path, or NULL. */
const char *em_data_folder(void);

#endif
