/* tm's timers suit ordinary calls: they end one that a PSAP holds in its queue,
 * and leave no time for the next target after a long wait. */
#ifndef EM_ECSCF_PATIENCE_H
#define EM_ECSCF_PATIENCE_H

#include "modules/tm/h_table.h"

/* Makes the transaction live for at least so many more ticks. */
void em_patience_extend(tm_cell_t *t, ticks_t ticks);

/* For TMCB_RESPONSE_IN, on a provisional response of a call that has rung: it
 * waits for an hour, or for ring_timeout if that is longer. After a CANCEL it
 * waits for psap_deadline. */
void em_patience_ringing(tm_cell_t *t, ticks_t ring_timeout);

/* For TMCB_E2ECANCEL_IN. tm holds the 487 back until a branch that has not
 * responded times out; this leaves such a branch only so many ticks. Over TCP
 * no retransmission wakes tm's timer, so there it runs in full. */
void em_patience_cancelled(tm_cell_t *t, ticks_t ticks);

#endif
