#ifndef EM_ECSCF_API_H
#define EM_ECSCF_API_H

#include <stdbool.h>

/* Rows of the module's export tables, each ending in a comma. */
#define EM_ECSCF_COMMANDS
#define EM_ECSCF_KEMI
#define EM_ECSCF_PARAMETERS
#define EM_ECSCF_RPC

static inline bool em_ecscf_init(void)
{
	return true;
}

static inline bool em_ecscf_child_init(int rank)
{
	(void)rank;
	return true;
}

#endif
