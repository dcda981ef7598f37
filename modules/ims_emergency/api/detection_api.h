/* emergency_screen() and is_emergency_ruri(), for the P-CSCF and the E-CSCF. */
#ifndef EM_DETECTION_API_H
#define EM_DETECTION_API_H

#include "common/classify.h"

int ki_emergency_screen(sip_msg_t *msg);
int w_emergency_screen(sip_msg_t *msg, char *p1, char *p2);
int ki_is_emergency_ruri(sip_msg_t *msg);
int w_is_emergency_ruri(sip_msg_t *msg, char *p1, char *p2);

#endif
