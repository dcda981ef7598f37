#include "pcscf/ecscf_list.h"

#include <stdarg.h>

#include "core/rpc_lookup.h"
#include "modules/dispatcher/api.h"

#include "common/node.h"
#include "common/sip.h"
#include "engine/uri.h"

/* From dispatcher's documentation of ds_select_dst(). */
#define BY_PRIORITY 8
#define AS_DESTINATION 0

typedef struct listing {
	em_ecscf_list_t *list;
	int wanted_set, set;
	em_slice_t uri;
} listing_t;

static dispatcher_api_t dispatcher;

bool em_ecscf_list_init(void)
{
	return !module_loaded("dispatcher")
		   || dispatcher_load_api(&dispatcher) == 0;
}

static void add(em_ecscf_list_t *list, em_slice_t uri,
		struct socket_info *socket, bool is_last_resort)
{
	em_ecscf_t *ecscf = &list->items[list->count];

	if(list->count == EM_MOST_ECSCFS)
		return;
	for(size_t i = 0; i < list->count; i++)
		if(em_slice_is(uri, list->items[i].uri))
			return;
	*ecscf = (em_ecscf_t){.socket = socket, .is_last_resort = is_last_resort};
	if(em_uri_is_target(uri)
			&& em_slice_copy(ecscf->uri, sizeof(ecscf->uri), uri))
		list->count++;
	else
		LM_ERR("E-CSCF \"%s\" is too long or no URI\n", em_loggable(uri));
}

/* dispatcher hands out its members, with their sockets, by way of the message.
 */
static void add_active(em_ecscf_list_t *list, sip_msg_t *msg, int set)
{
	struct socket_info *hosts_socket = msg->force_send_socket;

	reset_dst_uri(msg);
	for(int found = dispatcher.select(msg, set, BY_PRIORITY, AS_DESTINATION);
			found > 0; found = dispatcher.next(msg, AS_DESTINATION)) {
		add(list, em_from_str(msg->dst_uri), msg->force_send_socket, false);
		set_force_socket(msg, hosts_socket);
	}
}

/* dispatcher shows its inactive members only to the command dispatcher.list,
 * so what follows plays the client. A set's ID comes before its members, and a
 * member's URI before its FLAGS. */
static void take_text(listing_t *listing, const char *name, em_slice_t text)
{
	if(!strcmp(name, "URI"))
		listing->uri = text;
	else if(!strcmp(name, "FLAGS") && listing->set == listing->wanted_set
			&& !em_slice_starts(text, "D"))
		add(listing->list, listing->uri, NULL, em_slice_starts(text, "I"));
}

static int take_members(void *context, char *format, ...)
{
	listing_t *listing = context;
	va_list values;

	va_start(values, format);
	/* Nothing of use follows a member of another type. */
	for(; *format && strchr("{[dSs", *format); format++) {
		const char *name = va_arg(values, const char *);

		if(*format == 'd') {
			int number = va_arg(values, int);

			listing->set = strcmp(name, "ID") ? listing->set : number;
		} else if(*format == 'S') {
			const str *text = va_arg(values, const str *);

			if(text)
				take_text(listing, name, em_from_str(*text));
		} else if(*format == 's') {
			take_text(listing, name, em_slice(va_arg(values, const char *)));
		} else {
			*va_arg(values, void **) = listing;
		}
	}
	va_end(values);
	return 0;
}

static int take_root(void *context, char *format, ...)
{
	va_list values;

	if(strcmp(format, "{") != 0)
		return -1;
	va_start(values, format);
	*va_arg(values, void **) = context;
	va_end(values);
	return 0;
}

static int give_no_arguments(void *context, char *format, ...)
{
	(void)context, (void)format;
	return 0;
}

static void ignore_fault(void *context, int code, char *format, ...)
{
	(void)context, (void)code, (void)format;
}

static void add_inactive(em_ecscf_list_t *list, int set)
{
	static const char name[] = "dispatcher.list";
	rpc_t client = {.fault = ignore_fault,
			.add = take_root,
			.scan = give_no_arguments,
			.struct_add = take_members};
	listing_t listing = {.list = list, .wanted_set = set, .set = ~set};
	const rpc_export_t *command = rpc_lookup(name, sizeof(name) - 1);

	if(command)
		command->function(&client, &listing);
}

void em_ecscf_list_read(em_ecscf_list_t *list, sip_msg_t *msg, int set)
{
	list->count = 0;
	if(!dispatcher.select)
		return;
	add_active(list, msg, set);
	add_inactive(list, set);
}
