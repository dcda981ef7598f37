/* Keeps room for emergency calls by turning ordinary ones away early. */
#ifndef EM_PCSCF_OVERLOAD_H
#define EM_PCSCF_OVERLOAD_H

#include <stdbool.h>

#include "core/parser/msg_parser.h"

/* Whether a request would start ordinary work while the UDP socket's receive
 * queue is more than that many percent full, or shared memory runs short. */
bool em_overload_sheds(sip_msg_t *msg, int backlog_percent);

#endif
