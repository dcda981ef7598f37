/* RPC commands on the data set. */
#ifndef EM_DATA_API_H
#define EM_DATA_API_H

#include "core/rpc.h"

extern const char *em_rpc_reload_doc[];
void em_rpc_reload(rpc_t *rpc, void *context);

extern const char *em_rpc_status_doc[];
void em_rpc_status(rpc_t *rpc, void *context);

extern const char *em_rpc_route_doc[];
void em_rpc_route(rpc_t *rpc, void *context);

#endif
