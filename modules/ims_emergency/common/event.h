/* Event routes, in the native script or through KEMI's event_callback. */
#ifndef EM_EVENT_H
#define EM_EVENT_H

#include "core/parser/msg_parser.h"

/* The parameter event_callback. */
extern str em_event_callback;

/* Runs event_route[name], if the script has one. */
void em_event_run(const char *name, sip_msg_t *msg);

#endif
