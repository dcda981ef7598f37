#include "ecscf/patience.h"

#include "common/branch_timer.h"
#include "common/node.h"
#include "ecscf/settings.h"

#define LONGEST_QUEUE S_TO_TICKS(3600)

void em_patience_extend(tm_cell_t *t, ticks_t ticks)
{
	ticks_t end = get_ticks_raw() + ticks;

	if(TICKS_LT(t->end_of_life, end))
		t->end_of_life = end;
}

static ticks_t on_branch_timer(ticks_t now, struct timer_ln *timer, void *data)
{
	return em_branch_timer_run(now, timer, data, em_ecscf.psap_deadline);
}

void em_patience_ringing(tm_cell_t *t, ticks_t ring_timeout)
{
	struct retr_buf *request = &t->uac[em_tm.t_gett_branch()].request;

	request->timer.f = on_branch_timer;
	t->fr_inv_timeout =
			ring_timeout < LONGEST_QUEUE ? LONGEST_QUEUE : ring_timeout;
	em_patience_extend(t, t->fr_inv_timeout);
	/* tm restarts no timer if a reply route drops the response. */
	request->fr_expire = get_ticks_raw() + t->fr_inv_timeout;
}

void em_patience_cancelled(tm_cell_t *t, ticks_t ticks)
{
	ticks_t end = get_ticks_raw() + ticks;

	for(int i = 0; i < t->nr_of_outgoings; i++) {
		struct retr_buf *request = &t->uac[i].request;

		/* 0 until the timer starts, and tm then keeps what it finds. */
		if(!t->uac[i].last_received
				&& (!request->fr_expire || TICKS_LT(end, request->fr_expire)))
			request->fr_expire = end;
	}
}
