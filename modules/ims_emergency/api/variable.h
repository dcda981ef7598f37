/* $emergency(key) */
#ifndef EM_VARIABLE_H
#define EM_VARIABLE_H

#include "core/pvar.h"

int em_pv_parse_name(pv_spec_t *spec, str *name);
int em_pv_get(sip_msg_t *msg, pv_param_t *param, pv_value_t *value);

#endif
