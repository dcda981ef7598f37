/* One attempt's life in tm: its branch, its timers and its responses. All of
 * it runs in tm callbacks, so the host's own routes stay armed. */
#ifndef EM_ECSCF_ATTEMPT_H
#define EM_ECSCF_ATTEMPT_H

#include "modules/tm/h_table.h"

#include "ecscf/call.h"

/* Set where the script may call emergency_next_psap(). Without that, cutting
 * an attempt short would only lose the call. */
extern bool em_script_fails_over;

/* The call of the request at hand, made and watched on first use. NULL for an
 * ordinary request, or if shared memory has run out. */
em_call_t *em_call_begin(sip_msg_t *msg);

/* Sets the time limits of the transaction's next branch, in ticks: without any
 * response, and without ringing. 0 stands for the host's own. */
void em_call_set_timers(
		em_call_t *call, tm_cell_t *t, ticks_t silence, ticks_t no_ringing);

/* The ticks that the current attempt may wait for DNS; 0 for the host's own. */
ticks_t em_attempt_dns_patience(const em_call_t *call);

/* From this branch on, tm's responses belong to the attempt. */
void em_attempt_note_branch(em_attempt_t *attempt, int branch);

/* The ticks until a deadline; at least one. */
ticks_t em_ticks_until(ticks_t deadline);

/* Shows an attempt's target in $emergency(). */
void em_attempt_publish(const em_attempt_t *attempt);

/* tm forgets a branch route after one use. This arms the host's again, unless
 * it has armed another. */
void em_keep_branch_route(void);

/* How many more branches tm can make for this request. */
int em_branches_left(void);

#endif
