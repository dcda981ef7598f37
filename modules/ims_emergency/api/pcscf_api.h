/* The P-CSCF's script functions and parameters. */
#ifndef EM_PCSCF_API_H
#define EM_PCSCF_API_H

#include "core/parser/msg_parser.h"

#include "pcscf/settings.h"

int ki_build_380_alt_service(
		sip_msg_t *msg, str *reason, str *action, str *path_uri);
int ki_build_380_alt_service_default(sip_msg_t *msg);
int ki_emergency_inspect(sip_msg_t *msg);
int ki_emergency_relay(sip_msg_t *msg, int set);
int ki_emergency_refuse(sip_msg_t *msg);
int ki_emergency_bearer_refused(sip_msg_t *msg);
int ki_emergency_shed(sip_msg_t *msg, int backlog_percent);
int ki_emergency_add_path(sip_msg_t *msg);
int ki_emergency_sign_dialog(sip_msg_t *msg);
int ki_emergency_in_core(sip_msg_t *msg, str *address);

int w_build_380_0(sip_msg_t *msg, char *p1, char *p2);
int w_build_380_1(sip_msg_t *msg, char *reason, char *p2);
int w_build_380_2(sip_msg_t *msg, char *reason, char *action);
int w_build_380_3(sip_msg_t *msg, char *reason, char *action, char *path_uri);
int w_emergency_inspect(sip_msg_t *msg, char *p1, char *p2);
int w_emergency_relay(sip_msg_t *msg, char *set, char *p2);
int w_emergency_refuse(sip_msg_t *msg, char *p1, char *p2);
int w_emergency_bearer_refused(sip_msg_t *msg, char *p1, char *p2);
int w_emergency_shed(sip_msg_t *msg, char *backlog_percent, char *p2);
int w_emergency_add_path(sip_msg_t *msg, char *p1, char *p2);
int w_emergency_sign_dialog(sip_msg_t *msg, char *p1, char *p2);
int w_emergency_in_core(sip_msg_t *msg, char *address, char *p2);

int fixup_emergency_relay(void **parameter, int number);
int fixup_emergency_shed(void **parameter, int number);

bool em_pcscf_init(void);
bool em_pcscf_child_init(int rank);

#endif
