/* The two processes that wait for DNS. One takes only the new names that calls
 * wait for, so that those do not queue behind the other's round of all names.
 */
#ifndef EM_ECSCF_RESOLVER_H
#define EM_ECSCF_RESOLVER_H

#include <stdbool.h>

/* Set where the script may call emergency_resolve(). Otherwise the names of the
 * data are not resolved ahead of time. */
extern bool em_script_resolves;

bool em_resolver_init(void);
bool em_resolver_child_init(int rank);

#endif
