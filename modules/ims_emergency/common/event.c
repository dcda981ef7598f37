#include "common/event.h"

#include "core/action.h"
#include "core/kemi.h"
#include "core/route.h"

#include "common/sip.h"

str em_event_callback;

void em_event_run(const char *name, sip_msg_t *msg)
{
	sr_kemi_eng_t *kemi = sr_kemi_eng_get();
	int route = route_lookup(&event_rt, (char *)name);
	int outer_type = get_route_type();
	str event = em_to_str(em_slice(name));
	struct run_act_ctx context;

	init_run_actions_ctx(&context);
	set_route_type(EVENT_ROUTE);
	if(route >= 0 && event_rt.rlist[route])
		run_top_route(event_rt.rlist[route], msg, &context);
	else if(kemi && em_event_callback.len > 0)
		sr_kemi_ctx_route(
				kemi, &context, msg, EVENT_ROUTE, &em_event_callback, &event);
	set_route_type(outer_type);
}
