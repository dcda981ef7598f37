/* A data folder for the targets that load one. It is removed at exit. */
#ifndef EM_FUZZ_FOLDER_H
#define EM_FUZZ_FOLDER_H

#include "engine/location/location.h"
#include "engine/routing/dataset.h"
#include "fuzz.h"

void put_file(const char *name, em_slice_t content);
void remove_file(const char *name);

/* The PSAPs "north" and "south". */
void put_sample_psaps(void);

/* Those, with areas and civic rules. */
void put_sample_files(void);

/* NULL if the data is refused, which must come with an error line. */
em_dataset_t *load_folder(void);

/* Requires that a decision's targets can be routed to. */
void check_decision(const em_dataset_t *dataset, const em_location_t *location);

/* Loads the folder and, if it is accepted, routes a few callers by it. */
void check_folder(void);

#endif
