/* P-Charging-Vector and P-Charging-Function-Addresses (TS 24.229 5.11.2). */
#ifndef EM_ECSCF_CHARGING_H
#define EM_ECSCF_CHARGING_H

#include "core/parser/msg_parser.h"

#include "engine/slice.h"

/* What is saved of a call; "" for what it lacked or what did not fit. */
typedef struct em_charging {
	char icid[128];		   /* as written, with its quotes if any */
	char access_info[512]; /* access-network-charging-info, as ";a=1;b" */
	char addresses[384];
} em_charging_t;

/* Saves what a message from the caller's side holds. The first icid stays. */
void em_charging_save(em_charging_t *saved, sip_msg_t *msg);

/* Makes up an icid for a call that came without one. */
void em_charging_ensure_icid(em_charging_t *saved);

/* For a message that travels to the PSAP's side. */
void em_charging_send_out(
		sip_msg_t *msg, const em_charging_t *saved, bool to_network);

/* For a message that travels to the caller's side. What a PSAP wrote itself is
 * not trusted; what a BGCF or an IBCF wrote stays. */
void em_charging_send_back(
		sip_msg_t *msg, const em_charging_t *saved, bool from_network);

#endif
