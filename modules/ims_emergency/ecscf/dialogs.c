#include "ecscf/dialogs.h"

#include <stdatomic.h>

#include "core/hashes.h"
#include "core/kemi.h"
#include "core/locking.h"
#include "core/parser/parse_from.h"
#include "modules/dialog/dlg_hash.h"
#include "modules/dialog/dlg_load.h"

#include "common/node.h"
#include "common/sip.h"
#include "ecscf/statistics.h"

#define BUCKETS 4096

/* Linked only while its dialog exists, so under the table's lock the dialog
 * can be read. The dialog module takes this lock inside its own, so none of
 * its functions may be called with this one held. */
typedef struct record {
	struct record *next;
	size_t bucket;
	dlg_cell_t *dialog;
	bool has_ended;
	unsigned host_lifetime;
	em_dialog_info_t info;
	em_charging_t charging;
	/* The callee's and the caller's. The one before the latest still holds if
	 * a refresh is refused. */
	em_way_t targets[2][2];
} record_t;

typedef struct table {
	gen_lock_t lock;
	atomic_size_t count;
	record_t *buckets[BUCKETS];
} table_t;

static table_t *table;
static struct dlg_binds dialog_api;
static sr_kemi_t *set_timeout;

/* The dialog module's C API has no way to set a timeout; its KEMI one has. */
static sr_kemi_t *find_set_timeout(void)
{
	str module = str_init("dialog"), function = str_init("dlg_set_timeout");

	for(int i = 1; i < sr_kemi_modules_size_get(); i++)
		if(STR_EQ(sr_kemi_modules_get()[i].mname, module))
			return sr_kemi_lookup(&module, i, &function);
	return NULL;
}

bool em_dialogs_init(void)
{
	if(!module_loaded("dialog"))
		return true;
	set_timeout = find_set_timeout();
	if(!set_timeout || load_dlg_api(&dialog_api) != 0) {
		LM_ERR("cannot bind to the dialog module\n");
		return false;
	}
	table = shm_mallocxz(sizeof(*table));
	return table && lock_init(&table->lock);
}

static size_t bucket_of(em_slice_t call_id)
{
	return get_hash1_raw(call_id.s, (int)call_id.len) % BUCKETS;
}

/* With no tag, any dialog of that Call-ID that has not ended. */
static record_t *find(em_slice_t call_id, const str *caller_tag)
{
	record_t *record = table->buckets[bucket_of(call_id)];

	for(; record; record = record->next) {
		const dlg_cell_t *dialog = record->dialog;

		if(em_slice_equal(em_from_str(dialog->callid), call_id)
				&& (caller_tag ? STR_EQ(
							dialog->tag[DLG_CALLER_LEG], *caller_tag)
							   : !record->has_ended))
			break;
	}
	return record;
}

/* Takes the lock if, and only if, it finds the message's dialog. */
static record_t *find_and_lock(sip_msg_t *msg)
{
	em_slice_t call_id;
	record_t *record;

	if(!table || parse_headers(msg, HDR_CALLID_F | HDR_FROM_F | HDR_TO_F, 0) < 0
			|| !msg->callid || !msg->to || parse_from_header(msg) < 0)
		return NULL;
	call_id = em_slice_trim(em_from_str(msg->callid->body));
	lock_get(&table->lock);
	record = find(call_id, &get_from(msg)->tag_value);
	if(!record && get_to(msg)->tag_value.len)
		record = find(call_id, &get_to(msg)->tag_value);
	if(!record)
		lock_release(&table->lock);
	return record;
}

static void end_record(record_t *record)
{
	if(!record->has_ended)
		atomic_fetch_sub(&table->count, 1);
	record->has_ended = true;
}

static void on_dialog_end(
		dlg_cell_t *dialog, int type, struct dlg_cb_params *params)
{
	(void)dialog;
	if(type == DLGCB_EXPIRED)
		em_ecscf_count(EM_COUNT_SESSIONS_EXPIRED);
	lock_get(&table->lock);
	end_record(*params->param);
	lock_release(&table->lock);
}

static void free_record(void *pointer)
{
	record_t *record = pointer, **link = &table->buckets[record->bucket];

	lock_get(&table->lock);
	end_record(record);
	while(*link != record)
		link = &(*link)->next;
	*link = record->next;
	lock_release(&table->lock);
	shm_free(record);
}

static void add_record(dlg_cell_t *dialog, const em_call_t *call)
{
	em_slice_t call_id = em_from_str(dialog->callid);
	record_t *record = shm_malloc(sizeof(*record));

	if(!record)
		return;
	*record = (record_t){.bucket = bucket_of(call_id),
			.dialog = dialog,
			.host_lifetime = dialog->lifetime,
			.info = {.source = EM_SOURCE_DEFAULT, .started = time(NULL)},
			.charging = call->charging};
	memcpy(record->info.service, call->request.service.urn, EM_SERVICE_SIZE);
	lock_get(&table->lock);
	record->next = table->buckets[record->bucket];
	table->buckets[record->bucket] = record;
	atomic_fetch_add(&table->count, 1);
	lock_release(&table->lock);
	if(dialog_api.register_dlgcb(dialog,
			   DLGCB_FAILED | DLGCB_TERMINATED | DLGCB_EXPIRED, on_dialog_end,
			   record, free_record)
			< 0)
		free_record(record);
}

/* A request that comes round a second time has the same dialog. */
static bool has_record(const dlg_cell_t *dialog)
{
	const record_t *record;

	lock_get(&table->lock);
	record = table->buckets[bucket_of(em_from_str(dialog->callid))];
	while(record && record->dialog != dialog)
		record = record->next;
	lock_release(&table->lock);
	return record != NULL;
}

void em_dialogs_add(sip_msg_t *msg, const em_call_t *call)
{
	dlg_cell_t *dialog = table && msg->REQ_METHOD == METHOD_INVITE
								 ? dialog_api.get_dlg(msg)
								 : NULL;

	if(!dialog)
		return;
	if(!has_record(dialog))
		add_record(dialog, call);
	dialog_api.release_dlg(dialog);
}

void em_dialogs_update(sip_msg_t *msg, const em_offer_t *offer)
{
	record_t *record = find_and_lock(msg);
	em_dialog_info_t *info;

	if(!record)
		return;
	info = &record->info;
	em_slice_printable(info->psap, sizeof(info->psap), em_slice(offer->psap));
	em_slice_printable(
			info->psap_uri, sizeof(info->psap_uri), em_slice(offer->uri));
	info->source = offer->source;
	lock_release(&table->lock);
}

void em_dialogs_note_target(sip_msg_t *msg, bool of_caller)
{
	em_way_t way = table ? em_way_to_contact(msg) : (em_way_t){""}, *targets;
	record_t *record = way.text[0] ? find_and_lock(msg) : NULL;

	if(!record)
		return;
	targets = record->targets[of_caller];
	if(strcmp(targets[0].text, way.text) != 0) {
		targets[1] = targets[0];
		targets[0] = way;
	}
	lock_release(&table->lock);
}

bool em_dialogs_knows_target(
		sip_msg_t *msg, bool of_caller, const em_way_t *way)
{
	record_t *record = find_and_lock(msg);
	bool is_known;

	if(!record)
		return false;
	is_known = strcmp(record->targets[of_caller][0].text, way->text) == 0
			   || strcmp(record->targets[of_caller][1].text, way->text) == 0;
	lock_release(&table->lock);
	return is_known;
}

void em_dialogs_charging(
		em_charging_t *charging, sip_msg_t *msg, bool from_caller)
{
	record_t *record = find_and_lock(msg);

	if(from_caller)
		em_charging_save(record ? &record->charging : charging, msg);
	if(!record)
		return;
	*charging = record->charging;
	lock_release(&table->lock);
}

void em_dialogs_expire_in(sip_msg_t *msg, unsigned seconds)
{
	record_t *record = find_and_lock(msg);

	if(!record)
		return;
	/* Otherwise any request would count as a refresh. */
	if(seconds)
		record->dialog->iflags |= DLG_IFLAG_TIMER_NORESET;
	else
		seconds = record->host_lifetime;
	if(record->has_ended)
		seconds = 0;
	lock_release(&table->lock);
	if(seconds)
		((sr_kemi_fmn_f)set_timeout->func)(msg, (int)seconds);
}

size_t em_dialogs_count(void)
{
	return table ? atomic_load(&table->count) : 0;
}

static bool is_answered(const record_t *record)
{
	return record->dialog->state == DLG_STATE_CONFIRMED_NA
		   || record->dialog->state == DLG_STATE_CONFIRMED;
}

static void describe(em_dialog_info_t *info, const record_t *record)
{
	*info = record->info;
	info->is_answered = is_answered(record);
	em_slice_printable(info->call_id, sizeof(info->call_id),
			em_from_str(record->dialog->callid));
	em_slice_printable(
			info->icid, sizeof(info->icid), em_slice(record->charging.icid));
}

size_t em_dialogs_list(em_dialog_info_t *calls, size_t most)
{
	size_t count = 0;

	for(size_t i = 0; table && i < BUCKETS; i++) {
		lock_get(&table->lock);
		for(record_t *at = table->buckets[i]; at && count < most; at = at->next)
			if(!at->has_ended)
				describe(&calls[count++], at);
		lock_release(&table->lock);
	}
	return count;
}

/* The dialog module hands out a counted reference only for a SIP message, so
 * this writes one that names the dialog. */
static bool write_request_in(
		em_buffer_t *request, em_slice_t call_id, em_error_t *error)
{
	const record_t *record;
	bool answered;

	lock_get(&table->lock);
	record = find(call_id, NULL);
	answered = record && is_answered(record);
	if(answered)
		em_buffer_printf(request,
				"BYE sip:a.invalid SIP/2.0\r\nVia: SIP/2.0/UDP a.invalid\r\n"
				"From: <sip:a.invalid>;tag=%.*s\r\n"
				"To: <sip:a.invalid>;tag=%.*s\r\n"
				"Call-ID: %.*s\r\nCSeq: 1 BYE\r\n\r\n",
				STR_FMT(&record->dialog->tag[DLG_CALLER_LEG]),
				STR_FMT(&record->dialog->tag[DLG_CALLEE_LEG]), EM_FMT(call_id));
	lock_release(&table->lock);
	if(!answered)
		return em_fail(error, record ? "the call is not answered yet"
									 : "no such emergency call");
	return !request->failed || em_fail(error, "out of memory");
}

static bool end_dialog_of(em_buffer_t *request, em_error_t *error)
{
	sip_msg_t msg = {.buf = request->s, .len = (unsigned)request->len};
	dlg_cell_t *dialog = NULL;
	bool ended;

	if(parse_msg(msg.buf, msg.len, &msg) == 0)
		dialog = dialog_api.get_dlg(&msg);
	ended = dialog && dialog_api.terminate_dlg(dialog, NULL) == 0;
	if(dialog)
		dialog_api.release_dlg(dialog);
	free_sip_msg(&msg);
	return ended || em_fail(error, "a BYE could not be sent; see the log");
}

bool em_dialogs_release(em_slice_t call_id, em_error_t *error)
{
	em_buffer_t request = {.allocator = &em_heap};
	bool released;

	if(!table)
		return em_fail(error, "the dialog module is not loaded");
	released = write_request_in(&request, call_id, error)
			   && end_dialog_of(&request, error);
	em_buffer_free(&request);
	return released;
}
