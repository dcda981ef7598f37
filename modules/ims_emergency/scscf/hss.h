/* Keeps this S-CSCF's name in the HSS for as long as a user has an emergency or
 * a normal binding, so that the I-CSCF finds the way for a callback. */
#ifndef EM_SCSCF_HSS_H
#define EM_SCSCF_HSS_H

#include <stdbool.h>

/* Both cost nothing on a node that is no S-CSCF with cdp. */
bool em_hss_init(void);
bool em_hss_child_init(int rank);

#endif
