#include "api/variable.h"

#include "common/call_state.h"
#include "common/sip.h"

int em_pv_parse_name(pv_spec_t *spec, str *name)
{
	em_key_t key = em_key_from_name(em_from_str(*name));

	if(key == EM_KEY_COUNT) {
		LM_ERR("$emergency(%.*s): no such key\n", name->len, name->s);
		return -1;
	}
	spec->pvp.pvn.type = PV_NAME_INTSTR;
	spec->pvp.pvn.u.isname.type = 0;
	spec->pvp.pvn.u.isname.name.n = (int)key;
	return 0;
}

int em_pv_get(sip_msg_t *msg, pv_param_t *param, pv_value_t *value)
{
	const char *text = em_variable((em_key_t)param->pvn.u.isname.name.n);

	return text ? pv_get_strzval(msg, param, value, (char *)text)
				: pv_get_null(msg, param, value);
}
