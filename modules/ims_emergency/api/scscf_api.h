#ifndef EM_SCSCF_API_H
#define EM_SCSCF_API_H

#include <stdbool.h>

/* Rows of the module's export tables, each ending in a comma. */
#define EM_SCSCF_COMMANDS
#define EM_SCSCF_KEMI
#define EM_SCSCF_PARAMETERS
#define EM_SCSCF_RPC

static inline bool em_scscf_init(void)
{
	return true;
}

static inline bool em_scscf_child_init(int rank)
{
	(void)rank;
	return true;
}

#endif
