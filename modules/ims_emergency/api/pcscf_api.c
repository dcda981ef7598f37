#include "api/pcscf_api.h"

#include "core/mod_fix.h"

#include "common/call_state.h"
#include "common/node.h"
#include "engine/hot.h"
#include "pcscf/dialog.h"
#include "pcscf/ecscf_list.h"
#include "pcscf/failover.h"
#include "pcscf/inspect.h"
#include "pcscf/overload.h"
#include "pcscf/refusal.h"
#include "pcscf/request.h"
#include "pcscf/sender.h"
#include "pcscf/statistics.h"

bool em_pcscf_init(void)
{
	if(em_is_set(em_pcscf_parameters.pcscf_uri))
		em_identify_sender = em_sender_identify;
	return em_pcscf_settings_init() && em_pcscf_statistics_init()
		   && em_refusal_init() && em_dialog_init() && em_ecscf_list_init();
}

bool em_pcscf_child_init(int rank)
{
	return rank != PROC_INIT || em_registration_init();
}

int fixup_emergency_relay(void **parameter, int number)
{
	if(!module_loaded("dispatcher") || !module_loaded("rr")) {
		LM_ERR("emergency_relay() needs the modules dispatcher and rr\n");
		return -1;
	}
	if(!em_is_set(em_pcscf_parameters.pcscf_uri))
		LM_WARN("parameter pcscf_uri is not set: a handset ignores a 380 "
				"unless the receiving socket is what Path names\n");
	return fixup_igp_null(parameter, number);
}

static bool is_percentage(int value)
{
	if(value < 0 || value > 100)
		LM_ERR("emergency_shed(): %d is not between 0 and 100\n", value);
	return value >= 0 && value <= 100;
}

int fixup_emergency_shed(void **parameter, int number)
{
	const fparam_t *fixed;

	if(fixup_igp_null(parameter, number) < 0)
		return -1;
	fixed = *parameter;
	return fixed->type != FPARAM_INT || is_percentage(fixed->v.i) ? 0 : -1;
}

/* An argument that was given is never the slice that stands for a default. */
static em_slice_t given(str text)
{
	return text.s && text.len > 0 ? em_from_str(text) : EM_LITERAL("");
}

int ki_build_380_alt_service(
		sip_msg_t *msg, str *reason, str *action, str *path_uri)
{
	return em_script_result(em_refusal_build_380(
			msg, (em_alt_service_t){
						 given(*reason), given(*action), given(*path_uri)}));
}

int ki_build_380_alt_service_default(sip_msg_t *msg)
{
	return w_build_380_3(msg, NULL, NULL, NULL);
}

static bool read_optional(em_slice_t *value, sip_msg_t *msg, char *argument)
{
	str text;

	if(!argument)
		return true;
	if(get_str_fparam(&text, msg, (fparam_t *)argument) < 0)
		return false;
	/* That is how a variable that is not set gets printed. */
	if(em_slice_equal(em_from_str(text), em_from_str(*pv_get_null_str())))
		text.len = 0;
	*value = given(text);
	return true;
}

int w_build_380_3(sip_msg_t *msg, char *reason, char *action, char *path_uri)
{
	em_alt_service_t content = {0};

	return em_script_result(read_optional(&content.reason, msg, reason)
							&& read_optional(&content.action, msg, action)
							&& read_optional(&content.path_uri, msg, path_uri)
							&& em_refusal_build_380(msg, content));
}

int w_build_380_2(sip_msg_t *msg, char *reason, char *action)
{
	return w_build_380_3(msg, reason, action, NULL);
}

int w_build_380_1(sip_msg_t *msg, char *reason, char *p2)
{
	(void)p2;
	return w_build_380_3(msg, reason, NULL, NULL);
}

int w_build_380_0(sip_msg_t *msg, char *p1, char *p2)
{
	(void)p1, (void)p2;
	return w_build_380_3(msg, NULL, NULL, NULL);
}

EM_HOT int ki_emergency_inspect(sip_msg_t *msg)
{
	/* Only a P-CSCF calls this, with or without pcscf_uri. */
	em_identify_sender = em_sender_identify;
	return em_script_result(em_inspect(msg));
}

EM_HOT int w_emergency_inspect(sip_msg_t *msg, char *p1, char *p2)
{
	(void)p1, (void)p2;
	return ki_emergency_inspect(msg);
}

int ki_emergency_relay(sip_msg_t *msg, int set)
{
	return em_script_result(em_failover_start(msg, set));
}

int w_emergency_relay(sip_msg_t *msg, char *set, char *p2)
{
	int value;

	(void)p2;
	/* A set that cannot be read holds no E-CSCF, and the caller gets a 380. */
	if(get_int_fparam(&value, msg, (fparam_t *)set) < 0)
		value = -1;
	return ki_emergency_relay(msg, value);
}

int ki_emergency_refuse(sip_msg_t *msg)
{
	if(msg->REQ_METHOD == METHOD_ACK)
		return -1;
	if(!em_current_transaction() && em_tm.t_newtran(msg) == 0)
		return 1; /* a retransmission */
	if(em_refusal_get() <= EM_REFUSAL_SCRIPT)
		counter_inc(em_pcscf_counters.requests);
	return em_script_result(em_refusal_send(msg));
}

int w_emergency_refuse(sip_msg_t *msg, char *p1, char *p2)
{
	(void)p1, (void)p2;
	return ki_emergency_refuse(msg);
}

int ki_emergency_bearer_refused(sip_msg_t *msg)
{
	return em_script_result(em_failover_bearer_refused(msg));
}

int w_emergency_bearer_refused(sip_msg_t *msg, char *p1, char *p2)
{
	(void)p1, (void)p2;
	return ki_emergency_bearer_refused(msg);
}

int ki_emergency_shed(sip_msg_t *msg, int backlog_percent)
{
	return em_script_result(is_percentage(backlog_percent)
							&& em_overload_sheds(msg, backlog_percent));
}

int w_emergency_shed(sip_msg_t *msg, char *backlog_percent, char *p2)
{
	int value;

	(void)p2;
	if(get_int_fparam(&value, msg, (fparam_t *)backlog_percent) < 0)
		return -1;
	return ki_emergency_shed(msg, value);
}

int ki_emergency_add_path(sip_msg_t *msg)
{
	return em_script_result(em_request_add_path(msg));
}

int w_emergency_add_path(sip_msg_t *msg, char *p1, char *p2)
{
	(void)p1, (void)p2;
	return ki_emergency_add_path(msg);
}

int ki_emergency_sign_dialog(sip_msg_t *msg)
{
	return em_script_result(em_route_token_add(msg, EM_MARK_ORDINARY));
}

int w_emergency_sign_dialog(sip_msg_t *msg, char *p1, char *p2)
{
	(void)p1, (void)p2;
	return ki_emergency_sign_dialog(msg);
}

int ki_emergency_in_core(sip_msg_t *msg, str *address)
{
	(void)msg;
	return em_script_result(em_address_is_core(em_from_str(*address)));
}

int w_emergency_in_core(sip_msg_t *msg, char *address, char *p2)
{
	str value;

	(void)p2;
	if(get_str_fparam(&value, msg, (fparam_t *)address) < 0)
		return -1;
	return ki_emergency_in_core(msg, &value);
}
