#include "pcscf/refusal.h"

#include "core/data_lump_rpl.h"
#include "core/dset.h"
#include "core/mem/shm_mem.h"
#include "modules/sl/sl.h"

#include "common/call_state.h"
#include "common/classify.h"
#include "common/node.h"
#include "engine/service/alt_service.h"
#include "pcscf/sender.h"
#include "pcscf/settings.h"
#include "pcscf/statistics.h"

#define CONTENT_TYPE "Content-Type: " EM_ALT_SERVICE_TYPE "\r\n"

typedef struct shared_lumps {
	struct lump_rpl headers, body;
	char text[];
} shared_lumps_t;

static sl_api_t sl;

bool em_refusal_init(void)
{
	return !module_loaded("sl") || sl_load_api(&sl) == 0;
}

struct cell *em_current_transaction(void)
{
	struct cell *t = em_tm.t_gett();

	return t == T_UNDEFINED ? NULL : t;
}

void em_refusal_set(em_refusal_t refusal)
{
	em_variable_set(EM_KEY_REASON, em_slice(em_refusal_name(refusal)));
}

em_refusal_t em_refusal_get(void)
{
	return em_refusal_from_name(em_slice(em_variable(EM_KEY_REASON)));
}

static void record(sip_msg_t *request, em_refusal_t refusal, unsigned status)
{
	counter_inc(em_pcscf_counters.refused[refusal]);
	if(status == 380)
		counter_inc(em_pcscf_counters.alt_services);
	LM_NOTICE("call %s: refused with %u, reason %s\n",
			em_loggable_call_id(request), status, em_refusal_name(refusal));
}

static bool has_body_lump(const sip_msg_t *request)
{
	const struct lump_rpl *lump = request->reply_lump;

	while(lump && !(lump->flags & LUMP_RPL_BODY))
		lump = lump->next;
	return lump;
}

/* A reply has one body, so a second call takes the first one's place. */
static void blank_earlier_lumps(sip_msg_t *request)
{
	for(struct lump_rpl *lump = request->reply_lump; lump; lump = lump->next) {
		if(lump->flags & LUMP_RPL_BODY
				|| em_slice_starts(em_from_str(lump->text), "Content-Type:")) {
			lump->flags = (lump->flags & ~LUMP_RPL_BODY) | LUMP_RPL_HDR;
			lump->text.len = 0;
		}
	}
}

/* A reply route answers from the transaction's own copy of the request, which
 * other processes read, so private memory will not do. tm frees the first lump
 * of that copy, and the transaction's state frees any other. */
static bool attach_shared(sip_msg_t *request, str headers, str body)
{
	size_t size = sizeof(shared_lumps_t) + (size_t)(headers.len + body.len);
	bool is_first =
			!request->add_rm && !request->body_lumps && !request->reply_lump;
	shared_lumps_t *lumps =
			is_first ? shm_malloc(size)
					 : em_state_attach("ims_emergency_380", size, NULL);
	struct lump_rpl **end = &request->reply_lump;

	if(!lumps)
		return false;
	headers.s = memcpy(lumps->text, headers.s, headers.len);
	body.s = memcpy(lumps->text + headers.len, body.s, body.len);
	lumps->headers = (struct lump_rpl){
			headers, LUMP_RPL_HDR | LUMP_RPL_SHMEM, &lumps->body};
	lumps->body = (struct lump_rpl){body, LUMP_RPL_BODY | LUMP_RPL_SHMEM, NULL};
	while(*end)
		end = &(*end)->next;
	*end = &lumps->headers;
	return true;
}

static bool attach_private(sip_msg_t *request, str headers, str body)
{
	return add_lump_rpl(request, headers.s, headers.len, LUMP_RPL_HDR)
		   && add_lump_rpl(request, body.s, body.len, LUMP_RPL_BODY);
}

/* contact may be NULL. */
static bool attach(sip_msg_t *request, bool is_shared,
		const em_alt_service_t *content, const char *contact)
{
	em_buffer_t headers = {.allocator = &em_heap}, body = headers;
	bool attached;

	em_buffer_printf(&headers, CONTENT_TYPE "P-Asserted-Identity: <%.*s>\r\n",
			EM_FMT(content->path_uri));
	if(contact)
		em_buffer_printf(&headers, "Contact: <%s>\r\n", contact);
	attached = !headers.failed
			   && em_alt_service_write(&body, content->reason, content->action);
	if(attached) {
		blank_earlier_lumps(request);
		attached = (is_shared ? attach_shared : attach_private)(request,
				em_to_str(em_buffer_text(&headers)),
				em_to_str(em_buffer_text(&body)));
	}
	if(!attached)
		LM_ERR("call %s: no memory for the body of a refusal\n",
				em_loggable_call_id(request));
	em_buffer_free(&headers);
	em_buffer_free(&body);
	return attached;
}

static em_alt_service_t with_defaults(
		em_alt_service_t given, const sip_msg_t *request, em_refusal_t refusal)
{
	bool must_register = refusal == EM_REFUSAL_ROAMER
						 || refusal == EM_REFUSAL_NO_EMERGENCY_REGISTRATION;
	em_address_t address;

	if(!given.reason.len)
		given.reason = em_slice(em_pcscf_parameters.alt_service_reason);
	if(!given.action.s)
		given.action = em_slice(
				must_register ? EM_ACTION_REGISTER
							  : em_pcscf_parameters.alt_service_action);
	if(!given.path_uri.len)
		given.path_uri = em_slice(em_path_uri(request));
	/* A script may pass the value of a Path header. */
	else if(given.path_uri.s[0] == '<'
			&& given.path_uri.s[given.path_uri.len - 1] == '>'
			&& em_address_parse(&address, given.path_uri)
			&& !address.params.len)
		given.path_uri = address.uri;
	return given;
}

static const char *find_fault(const em_alt_service_t *content)
{
	if(!em_alt_service_is_reason(content->reason))
		return "the reason is too long, or no UTF-8 text";
	if(!em_alt_service_is_action(content->action))
		return "the action is neither " EM_ACTION_REGISTER
			   " nor " EM_ACTION_ANONYMOUS;
	if(!em_uri_is_target(content->path_uri)
			|| !em_slice_starts(content->path_uri, "sip"))
		return "the path is no SIP URI";
	return NULL;
}

static const char *contact_urn(sip_msg_t *request, bool is_shared)
{
	em_request_class_t class;

	if(!em_variable(EM_KEY_SERVICE))
		em_classify(&class, request);
	if(is_shared)
		request->new_uri = (str)STR_NULL;
	else
		reset_new_uri(request);
	/* The host may have rewritten what was dialled. */
	if(!em_variable(EM_KEY_SERVICE))
		em_classify(&class, request);
	return em_variable(EM_KEY_SERVICE) ?: EM_SERVICE_SOS;
}

/* Kamailio makes a 3xx's Contacts from the rewritten Request-URI and the
 * branches, and warns if there are none. So the URN becomes the only one. The
 * transaction's own copy of the request cannot take the private memory that
 * this needs; then the URN is returned, to be written as a header. */
static const char *settle_contact(sip_msg_t *request, bool is_shared)
{
	const char *urn = contact_urn(request, is_shared);

	clear_branches();
	if(is_shared || !em_sip_set_request_uri(request, em_slice(urn)))
		return urn;
	set_ruri_q(Q_UNSPECIFIED);
	reset_path_vector(request);
	return NULL;
}

/* tm cancels only a branch that has responded, and has not yet noted a response
 * that the script suspended. */
static void allow_cancel(struct cell *t)
{
	int branch = em_tm.t_gett_branch();

	if(branch >= 0 && branch < t->nr_of_outgoings
			&& !t->uac[branch].last_received)
		t->uac[branch].last_received = 100;
}

bool em_refusal_build_380(sip_msg_t *msg, em_alt_service_t given)
{
	bool is_shared = msg->first_line.type == SIP_REPLY;
	struct cell *t = em_current_transaction();
	sip_msg_t *request = is_shared ? (t ? t->uas.request : NULL) : msg;
	em_refusal_t refusal = em_refusal_get() ?: EM_REFUSAL_SCRIPT;
	const char *fault = "the response has no transaction";

	if(request) {
		given = with_defaults(given, request, refusal);
		fault = find_fault(&given);
	}
	if(fault) {
		LM_ERR("build_380_alt_service(): %s\n", fault);
		return false;
	}
	if(!has_body_lump(request))
		record(request, refusal, 380);
	if(is_shared && msg->REPLY_STATUS < 200)
		allow_cancel(t);
	return attach(
			request, is_shared, &given, settle_contact(request, is_shared));
}

/* Without a transaction, as when shared memory has run out, the handset still
 * learns that it must try elsewhere. */
static bool reply(sip_msg_t *msg, unsigned status, char *phrase)
{
	if(em_current_transaction())
		return em_tm.t_reply(msg, status, phrase) > 0;
	return sl.zreply && sl.zreply(msg, (int)status, phrase) >= 0;
}

bool em_refusal_send(sip_msg_t *msg)
{
	em_refusal_t refusal = em_refusal_get();
	em_alt_service_t content = {0};

	if(refusal <= EM_REFUSAL_SCRIPT) {
		em_refusal_build_380(msg, content);
		return reply(msg, 380, "Alternative Service");
	}
	record(msg, refusal, refusal == EM_REFUSAL_UNKNOWN_DIALOG ? 481 : 403);
	if(refusal == EM_REFUSAL_UNKNOWN_DIALOG)
		return reply(msg, 481, "No Such Dialog");
	if(refusal == EM_REFUSAL_EMERGENCY_ONLY)
		return reply(msg, 403, "Registered For Emergency Calls Only");
	content.action = EM_LITERAL(EM_ACTION_ANONYMOUS);
	content = with_defaults(content, msg, refusal);
	attach(msg, false, &content, NULL);
	return reply(msg, 403, "No Emergency Registration");
}
