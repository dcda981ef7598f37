/* The call that the options of the route command describe. */
#ifndef EM_CLI_TRIAL_CALL_H
#define EM_CLI_TRIAL_CALL_H

#include "cli/options.h"

typedef struct em_trial_call {
	em_service_t service;
	char number[EM_NUMBER_SIZE]; /* "" unless one was dialled */
	em_location_t location;
	em_buffer_t file; /* which the location points into */
} em_trial_call_t;

/* Complains if it fails. Free the call whatever it returns. */
bool em_trial_call_read(em_trial_call_t *call, const em_options_t *options,
		const em_dataset_t *dataset);
void em_trial_call_free(em_trial_call_t *call);

#endif
