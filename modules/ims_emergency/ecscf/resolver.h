/* The two processes that wait for DNS. One resolves the names that calls ask
 * for, and the other keeps all names fresh, so one that hangs delays no call to
 * another. */
#ifndef EM_ECSCF_RESOLVER_H
#define EM_ECSCF_RESOLVER_H

#include <stdbool.h>

/* Set where the script may call emergency_resolve(). Otherwise the names of the
 * data are not resolved ahead of time. */
extern bool em_script_resolves;

bool em_resolver_init(void);
bool em_resolver_child_init(int rank);

#endif
