#include "ecscf/suspension.h"

#include "core/kemi.h"
#include "core/route.h"

#include "common/node.h"
#include "common/sip.h"
#include "ecscf/attempt.h"
#include "ecscf/patience.h"

static struct action *native_route(char *name)
{
	int index = route_lookup(&main_rt, name);

	return index < 0 ? NULL : main_rt.rlist[index];
}

tm_cell_t *em_guarded_transaction(sip_msg_t *msg)
{
	tm_cell_t *t = em_tm.t_gett();

	if((!t || t == T_UNDEFINED) && em_tm.t_newtran(msg) <= 0)
		return NULL;
	t = em_tm.t_gett();
	if(t->on_failure)
		return t;
	LM_ERR("call t_on_failure() before a function that may wait\n");
	return NULL;
}

static bool suspend(em_suspension_t *suspension, em_call_t *call,
		sip_msg_t *msg, ticks_t ticks)
{
	tm_cell_t *t = em_guarded_transaction(msg);

	if(!t)
		return false;
	em_call_set_timers(call, t, ticks, 0);
	em_patience_extend(t, t->fr_timeout);
	suspension->branch = t->nr_of_outgoings;
	return em_tm.t_suspend(msg, &suspension->hash_index, &suspension->label)
		   == 0;
}

em_suspension_t *em_suspend(
		em_call_t *call, sip_msg_t *msg, em_slice_t route, ticks_t ticks)
{
	em_suspension_t *suspension =
			shm_malloc(sizeof(*suspension) + route.len + 1);

	if(!suspension)
		return NULL;
	em_slice_copy(suspension->route, route.len + 1, route);
	if(!native_route(suspension->route) && !sr_kemi_eng_get())
		LM_ERR("no route \"%s\" to resume in\n", em_loggable(route));
	else if(suspend(suspension, call, msg, ticks))
		return suspension;
	shm_free(suspension);
	return NULL;
}

void em_suspension_cancel(em_suspension_t *suspension)
{
	em_tm.t_cancel_suspend(suspension->hash_index, suspension->label);
	/* tm leaves the flag set, and would then drop every response. */
	em_tm.t_gett()->flags &= ~T_ASYNC_SUSPENDED;
	shm_free(suspension);
}

static void continue_in_route(em_suspension_t *suspension)
{
	struct action *actions = native_route(suspension->route);
	str name = em_to_str(em_slice(suspension->route));
	str event = str_init("emergency:resumed");

	if(actions)
		em_tm.t_continue(suspension->hash_index, suspension->label, actions);
	else
		em_tm.t_continue_cb(
				suspension->hash_index, suspension->label, &name, &event);
}

void em_suspension_resume(em_suspension_t *suspension)
{
	tm_cell_t *t;

	if(em_tm.t_lookup_ident(&t, suspension->hash_index, suspension->label)
			> 0) {
		/* After a CANCEL or a time-out, t_continue() would leak it, or end the
		 * wait for something else. */
		if((t->flags & T_ASYNC_SUSPENDED) && t->uas.status < 200
				&& (int)t->async_backup.blind_uac == suspension->branch)
			continue_in_route(suspension);
		em_tm.unref_cell(t);
	}
	em_tm.t_sett(T_UNDEFINED, T_BR_UNDEFINED);
	shm_free(suspension);
}
