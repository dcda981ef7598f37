#include "pcscf/overload.h"

#include <linux/sock_diag.h>
#include <sys/socket.h>
#include <time.h>

#include "core/globals.h"
#include "core/mem/shm_mem.h"

#include "common/node.h"
#include "pcscf/headers.h"
#include "pcscf/inspect.h"
#include "pcscf/sender.h"
#include "pcscf/statistics.h"

/* Enough for emergency calls, and for ending the calls that were let in. */
#define RESERVED_MEMORY_PERCENT 20
#define SECONDS_BETWEEN_WARNINGS 10

/* The kernel drops what does not fit the queue, whoever sent it. A refusal
 * costs far less than a call, so refusing keeps the queue from filling. */
static bool has_backlog(const sip_msg_t *msg, int percent)
{
	uint32_t memory[SK_MEMINFO_VARS];
	socklen_t size = sizeof(memory);

	return msg->rcv.proto == PROTO_UDP && msg->rcv.bind_address
		   && getsockopt(msg->rcv.bind_address->socket, SOL_SOCKET, SO_MEMINFO,
					  memory, &size)
					  == 0
		   && memory[SK_MEMINFO_RMEM_ALLOC] * UINT64_C(100)
					  > memory[SK_MEMINFO_RCVBUF] * (uint64_t)percent;
}

static bool is_short_of_memory(void)
{
	return shm_available() < shm_mem_size / 100 * RESERVED_MEMORY_PERCENT;
}

static bool is_callback(sip_msg_t *msg)
{
	em_values_t identities = {.headers = em_sip_message(msg).headers,
			.name = "P-Asserted-Identity"};
	em_address_t address;
	em_slice_t value;

	if(!em_sender_is_core(msg))
		return false;
	while(em_values_next(&value, &identities))
		if(em_address_parse(&address, value)
				&& em_is_emergency_identity(address.uri))
			return true;
	return em_headers_claim_callback(msg)
		   || em_uri_has_param(em_sip_request_uri(msg), "sos");
}

static void warn_now_and_then(const char *cause)
{
	static time_t last;
	time_t now = time(NULL);

	if(now - last < SECONDS_BETWEEN_WARNINGS)
		return;
	last = now;
	LM_WARN("overload: shedding ordinary requests, since %s\n", cause);
}

bool em_overload_sheds(sip_msg_t *msg, int backlog_percent)
{
	bool is_behind;

	if(msg->REQ_METHOD & (METHOD_ACK | METHOD_CANCEL) || em_sip_in_dialog(msg))
		return false;
	is_behind = has_backlog(msg, backlog_percent);
	if((!is_behind && !is_short_of_memory()) || em_inspect_screen(msg)
			|| is_callback(msg))
		return false;
	counter_inc(em_pcscf_counters.shed);
	warn_now_and_then(is_behind ? "the receive queue is filling up"
								: "shared memory is running short");
	return true;
}
