#include "scscf/answer.h"

#include <stdatomic.h>

#include "core/data_lump_rpl.h"

#include "common/node.h"
#include "common/sip.h"
#include "engine/registration/request.h"
#include "scscf/bindings.h"
#include "scscf/counters.h"
#include "scscf/settings.h"
#include "scscf/storage.h"
#include "scscf/workers.h"

#define CHECK_EVERY_MS 10
#define TIMER_MARGIN_MS 5000

typedef struct waiter {
	struct waiter *next;
	unsigned index, label; /* of the transaction */
	em_answer_t answer;
	em_slice_t host_headers;
	int64_t hss_done_at;
	char text[];
} waiter_t;

/* SIP workers push here, and the reply process moves them to its own list. */
static _Atomic(waiter_t *) *arrivals;
static waiter_t *waiting;

static void write_headers(em_buffer_t *headers, const em_answer_t *answer)
{
	const em_entry_t *entry =
			em_table_get(em_bindings_lock(), answer->private_id);
	bool lives = entry && entry->binding.expires > answer->unix_time;

	em_register_write_answer(headers, lives ? &entry->binding : NULL,
			answer->call_info, answer->unix_time);
	em_bindings_unlock();
}

void em_answer_now(sip_msg_t *msg, const em_answer_t *answer)
{
	em_buffer_t headers = {.allocator = &em_heap};

	write_headers(&headers, answer);
	if(headers.failed
			|| (headers.len
					&& !add_lump_rpl(
							msg, headers.s, (int)headers.len, LUMP_RPL_HDR)))
		em_tm.t_reply(msg, 500, "Out Of Memory");
	else
		em_tm.t_reply(msg, 200, "OK");
	em_buffer_free(&headers);
}

/* The stored request is shared, so the headers go on a copy. */
static void answer_suspended(const waiter_t *waiter)
{
	em_buffer_t headers = {.allocator = &em_heap};
	struct lump_rpl lump = {.flags = LUMP_RPL_HDR};
	struct cell *transaction;
	sip_msg_t request;

	if(em_tm.t_lookup_ident(&transaction, waiter->index, waiter->label) < 0)
		return;
	write_headers(&headers, &waiter->answer);
	em_buffer_add(&headers, waiter->host_headers);
	request = *transaction->uas.request;
	lump.text = em_to_str(em_buffer_text(&headers));
	request.reply_lump = !headers.failed && headers.len ? &lump : NULL;
	em_tm.t_reply_trans(transaction, &request, headers.failed ? 500 : 200,
			headers.failed ? "Out Of Memory" : "OK");
	em_tm.unref_cell(transaction);
	em_tm.t_sett(T_UNDEFINED, T_BR_UNDEFINED);
	em_buffer_free(&headers);
}

static void give_up(
		const waiter_t *waiter, counter_handle_t counter, const char *peer)
{
	counter_inc(counter);
	LM_WARN("accepting the emergency registration of %s without waiting longer "
			"for the %s\n",
			em_loggable_personal(waiter->answer.private_id), peer);
}

static bool is_settled(waiter_t *waiter, int64_t now)
{
	em_table_t *table = em_bindings_lock();
	const em_entry_t *entry = em_table_get(table, waiter->answer.private_id);
	em_progress_t progress = entry ? entry->progress : (em_progress_t){0};
	bool unsaved = entry && em_table_is_queued(table, EM_QUEUE_DATABASE, entry);
	bool is_late;

	em_bindings_unlock();
	if(!waiter->hss_done_at) {
		if(progress.awaited
				&& now - waiter->answer.steady_ms < em_scscf.hss_timeout)
			return false;
		if(progress.awaited)
			give_up(waiter, em_scscf_counters.hss_failures, "HSS");
		waiter->hss_done_at = now;
	}
	is_late = now - waiter->hss_done_at >= em_scscf.db_timeout;
	if(!unsaved)
		return is_late || now - progress.saved_at >= em_storage_spread_ms();
	if(!is_late && !em_storage_has_failed(waiter->answer.steady_ms))
		return false;
	give_up(waiter, em_scscf_counters.db_failures, "database");
	return true;
}

static int answer_settled(void)
{
	waiter_t **link = &waiting;
	int64_t now = em_steady_ms();

	for(waiter_t *next, *new = atomic_exchange(arrivals, NULL); new;
			new = next) {
		next = new->next;
		new->next = waiting;
		waiting = new;
	}
	while(*link) {
		waiter_t *waiter = *link;

		if(is_settled(waiter, now)) {
			*link = waiter->next;
			answer_suspended(waiter);
			shm_free(waiter);
		} else {
			link = &waiter->next;
		}
	}
	return waiting ? CHECK_EVERY_MS : EM_UNTIL_WOKEN;
}

static em_slice_t append(char **end, em_slice_t text)
{
	em_slice_t copy = {*end, text.len};

	if(text.len)
		*end = mempcpy(*end, text.s, text.len);
	return copy;
}

/* It keeps what the script has added to the reply, such as Authentication-Info:
 * tm does not, if the transaction has been suspended before. */
static waiter_t *new_waiter(const sip_msg_t *msg, const em_answer_t *answer)
{
	size_t size = answer->private_id.len + answer->call_info.len;
	const struct lump_rpl *lump;
	waiter_t *waiter;
	char *end;

	for(lump = msg->reply_lump; lump; lump = lump->next)
		size += em_from_str(lump->text).len;
	waiter = shm_mallocxz(sizeof(*waiter) + size);
	if(!waiter)
		return NULL;
	end = waiter->text;
	waiter->answer = *answer;
	waiter->answer.private_id = append(&end, answer->private_id);
	waiter->answer.call_info = append(&end, answer->call_info);
	waiter->host_headers.s = end;
	for(lump = msg->reply_lump; lump; lump = lump->next)
		if(lump->flags & LUMP_RPL_HDR)
			waiter->host_headers.len +=
					append(&end, em_from_str(lump->text)).len;
	return waiter;
}

/* tm would answer 408 after the host's fr_timer, which may be the shorter. */
static bool suspend(sip_msg_t *msg, waiter_t *waiter)
{
	em_tm.t_gett()->fr_timeout =
			MS_TO_TICKS((ticks_t)(em_scscf.hss_timeout + em_scscf.db_timeout
								  + TIMER_MARGIN_MS));
	return em_tm.t_suspend(msg, &waiter->index, &waiter->label) == 0;
}

void em_answer_when_settled(sip_msg_t *msg, const em_answer_t *answer)
{
	waiter_t *waiter = arrivals ? new_waiter(msg, answer) : NULL;

	if(!waiter || !suspend(msg, waiter)) {
		em_free(&em_shm, waiter);
		em_answer_now(msg, answer);
		return;
	}
	waiter->next = *arrivals;
	while(!atomic_compare_exchange_weak(arrivals, &waiter->next, waiter))
		;
	em_worker_wake(&em_reply_worker);
}

bool em_answer_init(void)
{
	if(!em_hss_worker.is_wanted && !em_database_worker.is_wanted)
		return true;
	arrivals = shm_mallocxz(sizeof(*arrivals));
	return arrivals && em_worker_reserve(&em_reply_worker);
}

bool em_answer_child_init(int rank)
{
	return em_worker_start(&em_reply_worker, rank, answer_settled);
}
