#include "common/branch_timer.h"

#include <stddef.h>

#include "modules/tm/h_table.h"

#define LONGEST_SLEEP S_TO_TICKS(1)

ticks_t em_branch_timer_run(
		ticks_t now, struct timer_ln *timer, void *data, int patience_ms)
{
	struct retr_buf *request =
			(void *)((char *)timer - offsetof(struct retr_buf, timer));
	ticks_t limit = now + MS_TO_TICKS((ticks_t)patience_ms), sleep;

	if(request->flags & F_RB_CANCELED && TICKS_GT(request->fr_expire, limit))
		request->fr_expire = limit;
	/* That is tm's handler, which the response's timer shares. */
	sleep = request->my_T->uas.response.timer.f(now, timer, data);
	return sleep < LONGEST_SLEEP ? sleep : LONGEST_SLEEP;
}
