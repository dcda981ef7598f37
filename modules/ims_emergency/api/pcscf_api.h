#ifndef EM_PCSCF_API_H
#define EM_PCSCF_API_H

#include <stdbool.h>

/* Rows of the module's export tables, each ending in a comma. */
#define EM_PCSCF_COMMANDS
#define EM_PCSCF_KEMI
#define EM_PCSCF_PARAMETERS
#define EM_PCSCF_RPC

static inline bool em_pcscf_init(void)
{
	return true;
}

static inline bool em_pcscf_child_init(int rank)
{
	(void)rank;
	return true;
}

#endif
