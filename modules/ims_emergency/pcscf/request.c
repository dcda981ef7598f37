#include "pcscf/request.h"

#include <time.h>

#include "core/pt.h"
#include "core/rand/fastrand.h"

#include "engine/service/asserted.h"
#include "pcscf/dialog.h"
#include "pcscf/headers.h"
#include "pcscf/sender.h"

static void assert_identities(sip_msg_t *msg, em_slice_t implicit_set)
{
	em_asserted_t asserted =
			em_asserted_choose(implicit_set, em_sip_message(msg).headers);

	for(size_t i = 0; i < asserted.count; i++)
		em_sip_add_header(
				msg, "P-Asserted-Identity", "<%.*s>", EM_FMT(asserted.uris[i]));
}

static bool has_header(const sip_msg_t *msg, const char *name)
{
	return em_header_value(em_sip_message(msg).headers, name).s;
}

/* RFC 7315 4.6. The random part tells nodes apart. */
static void add_charging_vector(sip_msg_t *msg)
{
	static unsigned serial;

	em_sip_add_header(msg, "P-Charging-Vector",
			"icid-value=%08lx%08x%08x%08x;icid-generated-at=%s",
			(unsigned long)time(NULL), (unsigned)my_pid(), serial++, fastrand(),
			ip_addr2strz(&msg->rcv.dst_ip));
}

bool em_request_prepare(sip_msg_t *msg)
{
	em_buffer_t implicit_set = {.allocator = &em_heap};
	bool is_trusted = em_sender_is_trusted(msg);
	em_registration_t registration;

	if((!is_trusted && !em_headers_distrust(msg))
			|| !em_sip_remove_headers(msg, "Route"))
		return false;
	em_registration_find(&registration, &implicit_set, msg);
	if(!is_trusted || !has_header(msg, "P-Asserted-Identity"))
		assert_identities(msg, em_buffer_text(&implicit_set));
	em_buffer_free(&implicit_set);
	if(!is_trusted || !has_header(msg, "P-Charging-Vector"))
		add_charging_vector(msg);
	em_dialog_add_priority(msg);
	em_dialog_start(msg, &registration);
	return true;
}

bool em_request_add_path(sip_msg_t *msg)
{
	em_headers_settle_line_ends(msg);
	return em_sip_remove_headers(msg, "Path")
		   && em_sip_add_header(msg, "Path", "<%s>", em_path_uri(msg));
}
