/* The E-CSCF's script functions and RPC commands. */
#ifndef EM_ECSCF_API_H
#define EM_ECSCF_API_H

#include "core/parser/msg_parser.h"
#include "core/rpc.h"

#include "ecscf/settings.h"

bool em_ecscf_init(void);
bool em_ecscf_child_init(int rank);

int ki_select_psap(sip_msg_t *msg);
int w_select_psap(sip_msg_t *msg, char *p1, char *p2);
int fixup_select_psap(void **param, int number);

int ki_emergency_next_psap(sip_msg_t *msg);
int w_emergency_next_psap(sip_msg_t *msg, char *p1, char *p2);
int fixup_next_psap(void **param, int number);

int ki_emergency_locate(sip_msg_t *msg, str *route);
int w_emergency_locate(sip_msg_t *msg, char *route, char *p2);

int ki_emergency_resolve(sip_msg_t *msg, str *route);
int w_emergency_resolve(sip_msg_t *msg, char *route, char *p2);
int fixup_resolve(void **param, int number);

int ki_emergency_track(sip_msg_t *msg);
int w_emergency_track(sip_msg_t *msg, char *p1, char *p2);

extern const char *em_rpc_calls_doc[];
void em_rpc_calls(rpc_t *rpc, void *context);

extern const char *em_rpc_release_doc[];
void em_rpc_release(rpc_t *rpc, void *context);

#endif
