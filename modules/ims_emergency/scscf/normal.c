#include "scscf/normal.h"

#include <stdatomic.h>

#include "core/mem/shm_mem.h"
#include "core/ppcfg.h"
#include "modules/ims_usrloc_scscf/hslot.h"
#include "modules/ims_usrloc_scscf/usrloc.h"
#include "modules/registrar/api.h"

#include "common/node.h"
#include "common/sip.h"
#include "scscf/settings.h"

#define DOMAIN_DEFINE "EMERGENCY_USRLOC_DOMAIN"

static usrloc_api_t ims_usrloc;
static udomain_t *ims_domain;
static registrar_api_t registrar;
static void (*report_end)(em_slice_t identity);
static atomic_bool *is_wrong_domain;

/* To guess the other way would de-register users who have a normal binding. */
static void warn_of_domain(const char *cause)
{
	LM_WARN("parameter usrloc_domain: %s \"%s\", so every user counts as "
			"normally registered, and the HSS is not told when an emergency "
			"binding ends\n",
			cause, em_usrloc_domain());
}

static void on_record_deleted(
		impurecord_t *record, ucontact_t *contact, int type, void *unused)
{
	(void)contact, (void)type, (void)unused;
	report_end(em_from_str(record->public_identity));
}

static void on_record_inserted(
		impurecord_t *record, ucontact_t *contact, int type, void *unused)
{
	(void)contact, (void)type, (void)unused;
	/* The include file's own lookup() makes the default domain exist, so the
	 * start cannot tell that the host saves to another. */
	if(record->domain
			&& !em_slice_equal(
					em_from_str(*record->domain), em_slice(em_usrloc_domain()))
			&& !atomic_exchange(is_wrong_domain, true))
		warn_of_domain("users register in another domain than");
	ims_usrloc.register_ulcb(
			record, NULL, UL_IMPU_DELETE, on_record_deleted, NULL);
}

bool em_normal_check_domain(void)
{
	const str *defined =
			pp_define_get(sizeof(DOMAIN_DEFINE) - 1, DOMAIN_DEFINE);
	em_slice_t name;

	if(!defined
			|| !(module_loaded("registrar")
					|| module_loaded("ims_registrar_scscf")))
		return true;
	name = em_slice_trim(em_from_str(*defined));
	/* Anything but a quoted string is left to the config's parser. */
	if(em_slice_cut(&name, '"').len || !name.len)
		return true;
	name = em_slice_cut(&name, '"');
	return em_slice_equal(name, em_slice(em_usrloc_domain()))
		   || em_bad_parameter("usrloc_domain",
				   "it is \"%s\" but the define " DOMAIN_DEFINE " is \"%.*s\"; "
				   "set both to the domain of save()",
				   em_usrloc_domain(), EM_FMT(name));
}

/* ims_usrloc_scscf leaves these as it found them in shared memory. A slot whose
 * level is not 0 is never unlocked, and the next worker to want it hangs. No
 * other process runs yet. */
static void reset_slot_locks(udomain_t *domain)
{
	for(int i = 0; i < domain->size; i++) {
		atomic_set(&domain->table[i].locker_pid, 0);
		domain->table[i].recursive_lock_level = 0;
	}
}

bool em_normal_init(void (*on_end)(em_slice_t identity))
{
	bind_usrloc_t bind;

	if(!module_loaded("ims_registrar_scscf"))
		return !module_loaded("registrar")
			   || registrar_load_api(&registrar) == 0;
	bind = (bind_usrloc_t)(void *)find_export("ul_bind_usrloc", 1, 0);
	is_wrong_domain = shm_mallocxz(sizeof(*is_wrong_domain));
	if(!is_wrong_domain || !bind || bind(&ims_usrloc) < 0)
		return false;
	if(ims_usrloc.get_udomain(em_usrloc_domain(), &ims_domain) != 0)
		warn_of_domain("no save() or lookup() uses");
	else
		reset_slot_locks(ims_domain);
	report_end = on_end;
	return !on_end
		   || ims_usrloc.register_ulcb(
					  NULL, NULL, UL_IMPU_INSERT, on_record_inserted, NULL)
					  >= 0;
}

static bool has_ims_contact(em_slice_t identity)
{
	str name = em_to_str(identity);
	time_t now = time(NULL);
	impurecord_t *record;
	bool found = false;

	ims_usrloc.lock_udomain(ims_domain, &name);
	if(ims_usrloc.get_impurecord(ims_domain, &name, &record) == 0)
		for(const impu_contact_t *link = record->linked_contacts.head;
				link && !found; link = link->next)
			found = link->contact && VALID_CONTACT(link->contact, now);
	ims_usrloc.unlock_udomain(ims_domain, &name);
	return found;
}

/* The registrar's API takes the identity from the Request-URI alone. */
static bool has_plain_contact(sip_msg_t *msg, em_slice_t identity)
{
	str domain = em_to_str(em_slice(em_usrloc_domain())), target = msg->new_uri;
	bool found;

	msg->new_uri = em_to_str(identity);
	found = registrar.registered(msg, &domain) > 0;
	msg->new_uri = target;
	return found;
}

em_normal_t em_normal_binding(const em_binding_t *binding, sip_msg_t *msg)
{
	bool is_plain = registrar.registered && msg;
	em_binding_t rest = *binding;
	em_slice_t identity;

	if(!is_plain && (!ims_domain || *is_wrong_domain))
		return ims_usrloc.get_udomain ? EM_NORMAL_LIVES : EM_NORMAL_UNKNOWN;
	while(em_binding_next_identity(&identity, &rest))
		if(is_plain ? has_plain_contact(msg, identity)
					: has_ims_contact(identity))
			return EM_NORMAL_LIVES;
	return EM_NORMAL_NONE;
}
