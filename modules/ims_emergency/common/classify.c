#include "common/classify.h"

#include "common/call_state.h"
#include "common/data_store.h"
#include "common/node.h"
#include "common/sip.h"
#include "engine/hot.h"

em_sender_t (*em_identify_sender)(sip_msg_t *msg);
char *em_home_country_parameter, *em_partner_countries_parameter;
em_country_plan_t em_country_plan;

static bool read_countries(
		em_countries_t *set, const char *name, const char *value)
{
	em_slice_t bad;

	return em_countries_parse(set, em_slice(value), &bad)
		   || em_bad_parameter(name,
				   "\"%.*s\" is not an ISO 3166 alpha-2 code, such as DE or GB",
				   EM_FMT(bad));
}

bool em_classify_init(void)
{
	em_country_plan_t *plan = &em_country_plan;

	if(!read_countries(&plan->home, "home_country", em_home_country_parameter))
		return false;
	if(!plan->home.count)
		return em_bad_parameter("home_country",
				"it is required: the country that this network serves, "
				"such as \"DE\"");
	return read_countries(&plan->partners, "partner_countries",
			em_partner_countries_parameter);
}

void em_caller_of(em_caller_t *caller, sip_msg_t *msg)
{
	em_sender_t sender = em_identify_sender ? em_identify_sender(msg)
											: (em_sender_t){false, -1};
	em_slice_t headers = em_sip_message(msg).headers;

	em_caller_read(caller, &em_country_plan, headers, sender.is_handset,
			sender.asserted_mcc < 0 ? em_claimed_mcc(headers)
									: (unsigned)sender.asserted_mcc);
}

EM_HOT bool em_is_emergency_urn(em_service_t *service, em_slice_t uri)
{
	return em_service_from_uri(service, uri)
		   && (!service->is_test || em_node.test_calls);
}

/* The last request whose number was an emergency only in other countries. It
 * takes the headers to know that, and a script asks more than once. The bytes
 * are kept because msg_apply_changes() alters a request under the same id. */
static struct {
	unsigned id, len;
	char digits[EM_NUMBER_SIZE];
	char bytes[4096];
} last_ordinary;

static bool is_known_ordinary(const char *digits, const sip_msg_t *msg)
{
	return msg->id == last_ordinary.id && msg->len == last_ordinary.len
		   && !strcmp(digits, last_ordinary.digits)
		   && !memcmp(msg->buf, last_ordinary.bytes, msg->len);
}

static void note_ordinary(const char *digits, const sip_msg_t *msg)
{
	if(msg->len > sizeof(last_ordinary.bytes))
		return;
	last_ordinary.id = msg->id;
	last_ordinary.len = msg->len;
	em_slice_copy(last_ordinary.digits, EM_NUMBER_SIZE, em_slice(digits));
	memcpy(last_ordinary.bytes, msg->buf, msg->len);
}

static const char *lookup_for_sender(
		const char *digits, em_number_list_t own, sip_msg_t *msg)
{
	em_countries_t lists;
	em_caller_t caller;
	const char *urn;

	if(is_known_ordinary(digits, msg))
		return NULL;
	em_caller_of(&caller, msg);
	em_caller_lists(&lists, &caller, &em_country_plan);
	urn = em_number_lookup(digits, &lists, own);
	if(!urn)
		note_ordinary(digits, msg);
	return urn;
}

/* Without a request, only the home countries' lists apply. */
EM_HOT static bool read_number(
		em_request_class_t *found, em_slice_t uri, sip_msg_t *msg)
{
	const char *urn = NULL;
	em_number_list_t own;
	em_data_t *data;
	bool is_known;

	if(!em_number_from_uri(found->number, uri))
		return false;
	data = em_data_acquire();
	own = em_dataset_numbers(em_data_set(data));
	if(em_number_is_candidate(found->number, own))
		urn = msg ? lookup_for_sender(found->number, own, msg)
				  : em_number_lookup(found->number, &em_country_plan.home, own);
	is_known = urn && em_service_from_name(&found->service, em_slice(urn));
	em_data_release(data);
	return is_known;
}

static bool read_uri(em_request_class_t *found, em_slice_t uri, sip_msg_t *msg)
{
	found->number[0] = '\0';
	return em_is_emergency_urn(&found->service, uri)
		   || read_number(found, uri, msg);
}

EM_HOT bool em_classify(em_request_class_t *found, sip_msg_t *msg)
{
	char urn[EM_SERVICE_URI_SIZE];
	em_request_class_t class;

	if(msg->first_line.type != SIP_REQUEST
			|| !read_uri(&class, em_sip_request_uri(msg), msg))
		return false;
	em_variable_set(
			EM_KEY_SERVICE, em_slice(em_service_to_uri(urn, &class.service)));
	/* The dialled number stays known after the URN has taken its place. */
	if(class.number[0])
		em_variable_set(EM_KEY_NUMBER, em_slice(class.number));
	*found = class;
	return true;
}

bool em_use_urn(sip_msg_t *msg, const em_service_t *service)
{
	char urn[EM_SERVICE_URI_SIZE];

	return em_slice_is(em_sip_request_uri(msg), em_service_to_uri(urn, service))
		   || em_sip_set_request_uri(msg, em_slice(urn));
}

bool em_is_emergency_identity(em_slice_t uri)
{
	em_request_class_t class;

	return read_uri(&class, uri, NULL);
}

void em_number_for_service(
		char number[EM_NUMBER_SIZE], const em_service_t *service)
{
	const em_countries_t *home = &em_country_plan.home;
	em_data_t *data = em_data_acquire();
	em_number_list_t own = em_dataset_numbers(em_data_set(data));
	em_service_t wanted = *service;
	bool found = false;

	do {
		for(size_t i = 0; i < home->count && !found; i++)
			found = em_number_of_service(
					number, wanted.urn, home->items[i], own);
	} while(!found && em_service_generalise(&wanted));
	em_data_release(data);
	if(!found)
		em_slice_copy(number, EM_NUMBER_SIZE, EM_LITERAL("112"));
}
