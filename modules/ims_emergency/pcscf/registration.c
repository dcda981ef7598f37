#include "pcscf/registration.h"

#include <time.h>

#include "modules/ims_usrloc_pcscf/usrloc.h"

#include "common/node.h"
#include "engine/hot.h"
#include "engine/service/caller.h"
#include "pcscf/headers.h"
#include "pcscf/settings.h"

#define USRLOC "ims_usrloc_pcscf"
#define LONGEST_EXPIRY 0x7fffffff

typedef void (*contact_visitor_t)(pcontact_t *contact, void *context);

static usrloc_api_t usrloc;
static udomain_t *domain;

static bool needs_registrations(void)
{
	const bool *refuses = em_pcscf.policy.refuses;

	return refuses[EM_REFUSAL_UNREGISTERED] || refuses[EM_REFUSAL_ROAMER]
		   || refuses[EM_REFUSAL_NO_EMERGENCY_REGISTRATION];
}

bool em_registration_init(void)
{
	const char *given = em_node.usrloc_domain;
	const char *name = em_usrloc_domain();
	bind_usrloc_t bind_api;

	if(!module_loaded(USRLOC)) {
		if(needs_registrations())
			LM_WARN("parameter refuse: without " USRLOC " every caller counts "
					"as unregistered\n");
		return true;
	}
	bind_api =
			(bind_usrloc_t)(void (*)(void))find_export("ul_bind_" USRLOC, 1, 0);
	if(bind_api && bind_api(&usrloc) == 0
			&& usrloc.get_udomain(name, &domain) == 0)
		return true;
	if(em_is_set(given))
		return em_bad_parameter(
				"usrloc_domain", USRLOC " has no domain \"%s\"", name);
	LM_WARN(USRLOC " has no domain \"%s\", so every caller counts as "
				   "unregistered: set usrloc_domain\n",
			name);
	return true;
}

/* ims_usrloc_pcscf keeps one contact for an address, even if the handset holds
 * both kinds of registration there, and knows no kinds. So the end of each is
 * noted as the parameter of a callback that does nothing: the only place that
 * it offers for data that lives and dies with the contact. */
static void kind_note(pcontact_t *contact, int event, void *note)
{
	(void)contact, (void)event, (void)note;
}

/* The lowest bit of a note tells its kind, and the rest is a time. */
static struct ul_callback *find_note(
		const pcontact_t *contact, bool is_emergency)
{
	struct ul_callback *entry = contact->cbs.first;

	while(entry
			&& (entry->callback != kind_note
					|| ((uintptr_t)entry->param & 1) != is_emergency))
		entry = entry->next;
	return entry;
}

static void set_end(pcontact_t *contact, bool is_emergency, time_t end)
{
	struct ul_callback *entry = find_note(contact, is_emergency);
	void *note = (void *)((uintptr_t)end << 1 | is_emergency);

	if(entry)
		entry->param = note;
	else
		usrloc.register_ulcb(contact, 0, kind_note, note);
}

/* With no note, as after a restart, the contact's own URI tells its kind. */
static time_t end_of(const pcontact_t *contact, bool is_emergency)
{
	const struct ul_callback *entry = find_note(contact, is_emergency);

	if(contact->reg_state != PCONTACT_REGISTERED)
		return 0;
	if(entry)
		return (time_t)((uintptr_t)entry->param >> 1);
	return em_uri_has_param(em_from_str(contact->aor), "sos") == is_emergency
				   ? contact->expires
				   : 0;
}

static const ipsec_t *ipsec_of(const pcontact_t *contact)
{
	const security_t *security =
			contact->security ? contact->security : contact->security_temp;

	/* Without ports on our side it was offered, but never agreed. */
	return security && security->type == SECURITY_IPSEC && security->data.ipsec
						   && security->data.ipsec->port_ps
				   ? security->data.ipsec
				   : NULL;
}

/* A handset that registered over UDP opens a connection for a large request.
 * With no NAT in between, its Via then names the port that it registered from
 * (TS 24.229 5.2.2.3). */
static bool is_new_connection(const sip_msg_t *msg, str source)
{
	em_slice_t host = em_from_str(msg->via1->host);

	if(host.len > 2 && host.s[0] == '[')
		host = (em_slice_t){host.s + 1, host.len - 2};
	return msg->rcv.proto == PROTO_TCP
		   && em_slice_equal_nocase(host, em_from_str(source));
}

/* usrloc also matches on what a contact claims, which proves nothing. */
static bool is_sender(const pcontact_t *contact, const sip_msg_t *msg,
		unsigned short source_port)
{
	const ipsec_t *ipsec = ipsec_of(contact);

	if(!ipsec)
		return contact->received_port == source_port;
	return msg->rcv.src_port == ipsec->port_uc
		   && (msg->rcv.dst_port == ipsec->port_ps
				   || msg->rcv.dst_port == ipsec->port_pc);
}

static pcontact_t *find_at(
		pcontact_info_t *search, const sip_msg_t *msg, unsigned short port)
{
	search->received_port = port;
	/* It returns one match, so look from both ends: a handset leaves an older
	 * contact behind when it changes to its protected ports. */
	for(int from_end = 0; from_end < 2; from_end++) {
		pcontact_t *contact = NULL;

		if(usrloc.get_pcontact(domain, search, &contact, from_end) != 0)
			return NULL;
		if(contact && is_sender(contact, msg, port))
			return contact;
	}
	return NULL;
}

/* Calls visit, under usrloc's lock, if the sender has a contact. */
static void with_contact(const sip_msg_t *msg, enum pcontact_reg_states state,
		contact_visitor_t visit, void *context)
{
	char source[IP_ADDR_MAX_STR_SIZE];
	pcontact_info_t search = {.searchflag = SEARCH_RECEIVED,
			.reg_state = state,
			.received_host.s = source,
			.received_proto = (unsigned short)msg->rcv.proto};
	pcontact_t *contact;

	if(!domain || !msg->via1)
		return;
	search.received_host.len =
			ip_addr2sbuf((ip_addr_t *)&msg->rcv.src_ip, source, sizeof(source));
	search.via_host = msg->via1->host;
	search.via_port = msg->via1->port ? msg->via1->port : SIP_PORT;
	search.via_prot = msg->via1->proto;
	usrloc.lock_udomain(
			domain, &search.via_host, search.via_port, search.via_prot);
	contact = find_at(&search, msg, msg->rcv.src_port);
	if(!contact && is_new_connection(msg, search.received_host))
		contact = find_at(&search, msg, search.via_port);
	if(contact)
		visit(contact, context);
	usrloc.unlock_udomain(
			domain, &search.via_host, search.via_port, search.via_prot);
}

static void read_kinds(pcontact_t *contact, void *context)
{
	em_registration_t *registration = context;
	time_t now = time(NULL);

	registration->is_normal = end_of(contact, false) > now;
	registration->is_emergency = end_of(contact, true) > now;
	registration->is_registered =
			registration->is_normal || registration->is_emergency;
}

typedef struct reading {
	em_registration_t *registration;
	em_buffer_t *implicit_set;
} reading_t;

static void read_contact(pcontact_t *contact, void *context)
{
	reading_t *reading = context;
	em_registration_t *registration = reading->registration;
	const ipsec_t *ipsec = ipsec_of(contact);

	read_kinds(contact, registration);
	if(!registration->is_registered)
		return;
	registration->server_port = ipsec ? ipsec->port_us : 0;
	/* The list is in the order of P-Associated-URI, the default first. */
	for(const ppublic_t *id = contact->head; id; id = id->next) {
		em_slice_t uri = em_from_str(id->public_identity);

		if(!registration->mcc)
			registration->mcc = em_identity_mcc(uri);
		if(reading->implicit_set)
			em_buffer_printf(reading->implicit_set, "<%.*s>,", EM_FMT(uri));
	}
}

void em_registration_find(em_registration_t *registration,
		em_buffer_t *implicit_set, sip_msg_t *msg)
{
	reading_t reading = {registration, implicit_set};

	*registration = (em_registration_t){0};
	with_contact(msg, PCONTACT_REGISTERED, read_contact, &reading);
}

EM_HOT bool em_registration_is_emergency_only(sip_msg_t *msg)
{
	em_registration_t registration = {0};

	if(domain)
		with_contact(msg, PCONTACT_REGISTERED, read_kinds, &registration);
	return registration.is_emergency && !registration.is_normal;
}

static bool first_contact(em_address_t *address, const sip_msg_t *msg)
{
	em_values_t contacts = {
			.headers = em_sip_message(msg).headers, .name = "Contact"};
	em_slice_t value;

	return em_values_next(&value, &contacts)
		   && em_address_parse(address, value);
}

/* The lifetime that a 200 grants the request's contact; 0 if it lists none. */
static time_t granted(const sip_msg_t *response, em_slice_t uri)
{
	em_slice_t headers = em_sip_message(response).headers, value;
	em_values_t contacts = {.headers = headers, .name = "Contact"};
	em_address_t address;
	uint64_t seconds = 3600;

	while(em_values_next(&value, &contacts)) {
		/* The host may have added a parameter, such as an alias. */
		if(!em_address_parse(&address, value) || address.uri.len < uri.len
				|| !em_slice_equal_nocase(
						(em_slice_t){address.uri.s, uri.len}, uri)
				|| em_uri_has_param(address.uri, "sos")
						   != em_uri_has_param(uri, "sos"))
			continue;
		if(!em_param_find(&value, address.params, "expires"))
			value = em_header_value(headers, "Expires");
		em_slice_to_uint(&seconds, value, 10);
		return (time_t)(seconds < LONGEST_EXPIRY ? seconds : LONGEST_EXPIRY);
	}
	return 0;
}

typedef struct outcome {
	bool is_emergency;
	time_t end;
} outcome_t;

static void note_outcome(pcontact_t *contact, void *context)
{
	const outcome_t *outcome = context;

	/* The host is about to overwrite the other kind's expiry with this one's.
	 */
	set_end(contact, !outcome->is_emergency,
			end_of(contact, !outcome->is_emergency));
	set_end(contact, outcome->is_emergency, outcome->end);
}

static void on_response(struct cell *t, int type, struct tmcb_params *event)
{
	outcome_t outcome = {.is_emergency = *event->param != NULL};
	em_address_t contact;

	(void)t, (void)type;
	if(event->code / 100 != 2 || !first_contact(&contact, event->req))
		return;
	outcome.end = time(NULL) + granted(event->rpl, contact.uri);
	with_contact(event->req, PCONTACT_ANY, note_outcome, &outcome);
}

static void read_history(pcontact_t *contact, void *context)
{
	*(bool *)context = find_note(contact, true)
					   || em_uri_has_param(em_from_str(contact->aor), "sos");
}

void em_registration_watch(sip_msg_t *msg, bool is_emergency)
{
	bool matters = is_emergency;

	if(!matters)
		with_contact(msg, PCONTACT_ANY, read_history, &matters);
	if(domain && matters)
		em_tm.register_tmcb(msg, NULL, TMCB_RESPONSE_IN, on_response,
				(void *)(uintptr_t)is_emergency, NULL);
}
