/* What the S-CSCF role offers to scripts and to RPC. */
#ifndef EM_SCSCF_API_H
#define EM_SCSCF_API_H

#include "core/parser/msg_parser.h"
#include "core/rpc.h"

#include "scscf/settings.h"

int ki_is_emergency_register(sip_msg_t *msg);
int w_is_emergency_register(sip_msg_t *msg, char *p1, char *p2);
int ki_emergency_register(sip_msg_t *msg);
int w_emergency_register(sip_msg_t *msg, char *p1, char *p2);
int ki_emergency_lookup(sip_msg_t *msg);
int w_emergency_lookup(sip_msg_t *msg, char *p1, char *p2);
int ki_emergency_fall_back(sip_msg_t *msg);
int w_emergency_fall_back(sip_msg_t *msg, char *p1, char *p2);

extern const char *em_rpc_bindings_doc[];
void em_rpc_bindings(rpc_t *rpc, void *context);

bool em_scscf_init(void);
bool em_scscf_child_init(int rank);

#endif
