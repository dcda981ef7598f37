#ifndef EM_DETECTION_API_H
#define EM_DETECTION_API_H

#include <stdbool.h>

/* Rows of the module's export tables, each ending in a comma. */
#define EM_DETECTION_COMMANDS
#define EM_DETECTION_KEMI
#define EM_DETECTION_PARAMETERS
#define EM_DETECTION_RPC

static inline bool em_detection_init(void)
{
	return true;
}

static inline bool em_detection_child_init(int rank)
{
	(void)rank;
	return true;
}

#endif
