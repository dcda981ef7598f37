/* The emergency calls in progress. Kamailio's dialog module holds the SIP
 * state; this adds the PSAP and the charging values. Without that module
 * nothing is kept, and every function here does nothing. */
#ifndef EM_ECSCF_DIALOGS_H
#define EM_ECSCF_DIALOGS_H

#include "ecscf/call.h"
#include "ecscf/way.h"
#include "engine/error.h"

typedef struct em_dialog_info {
	char call_id[256];
	char service[EM_SERVICE_SIZE];
	char psap[128];
	char psap_uri[256];
	em_source_t source;
	time_t started;
	bool is_answered;
	char icid[128];
} em_dialog_info_t;

bool em_dialogs_init(void);

/* Starts to follow the dialog that dlg_manage() made for an INVITE. */
void em_dialogs_add(sip_msg_t *msg, const em_call_t *call);

/* Notes the target that has the call. */
void em_dialogs_update(sip_msg_t *msg, const em_offer_t *offer);

/* Notes the Contact of a message that sets its sender's remote target. */
void em_dialogs_note_target(sip_msg_t *msg, bool of_caller);
bool em_dialogs_knows_target(
		sip_msg_t *msg, bool of_caller, const em_way_t *way);

/* For a message inside a dialog: saves its charging values if it is from the
 * caller's side, and copies all that are saved. */
void em_dialogs_charging(
		em_charging_t *charging, sip_msg_t *msg, bool from_caller);

/* The state is freed, with no BYE, unless this is called again in time. 0
 * ends the timer. */
void em_dialogs_expire_in(sip_msg_t *msg, unsigned seconds);

size_t em_dialogs_count(void);

/* Copies up to most calls and returns how many. */
size_t em_dialogs_list(em_dialog_info_t *calls, size_t most);

/* Sends a BYE each way. */
bool em_dialogs_release(em_slice_t call_id, em_error_t *error);

#endif
