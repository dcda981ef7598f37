/* tm's timer sleeps until the end that it last saw, and a CANCEL does not move
 * that. A ringing emergency call may wait for an hour, so a next hop that died
 * meanwhile would hold the 487 for as long. */
#ifndef EM_BRANCH_TIMER_H
#define EM_BRANCH_TIMER_H

#include "core/timer.h"

/* For a function that takes the place of a branch's request.timer.f. It runs
 * tm's own, and ends a cancelled branch after patience_ms. */
ticks_t em_branch_timer_run(
		ticks_t now, struct timer_ln *timer, void *data, int patience_ms);

#endif
