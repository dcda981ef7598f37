/* The data set in shared memory. A reload builds another and swaps a counted
 * reference, so a reader never waits for a load. */
#ifndef EM_DATA_STORE_H
#define EM_DATA_STORE_H

#include "engine/routing/dataset.h"

typedef struct em_data em_data_t;

/* Returns NULL where no data is loaded. Allocates nothing. Release it before
 * the script function returns. */
em_data_t *em_data_acquire(void);
void em_data_release(em_data_t *data);

/* NULL for NULL. */
const em_dataset_t *em_data_set(const em_data_t *data);

#endif
