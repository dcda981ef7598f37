#include "scscf/normal.h"

#include "modules/ims_usrloc_scscf/usrloc.h"
#include "modules/registrar/api.h"

#include "common/node.h"
#include "common/sip.h"
#include "scscf/settings.h"

static usrloc_api_t ims_usrloc;
static udomain_t *ims_domain;
static registrar_api_t registrar;
static void (*report_end)(em_slice_t identity);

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
	ims_usrloc.register_ulcb(
			record, NULL, UL_IMPU_DELETE, on_record_deleted, NULL);
}

bool em_normal_init(void (*on_end)(em_slice_t identity))
{
	bind_usrloc_t bind;

	if(!module_loaded("ims_registrar_scscf"))
		return !module_loaded("registrar")
			   || registrar_load_api(&registrar) == 0;
	bind = (bind_usrloc_t)(void *)find_export("ul_bind_usrloc", 1, 0);
	if(!bind || bind(&ims_usrloc) < 0)
		return false;
	if(ims_usrloc.get_udomain(em_usrloc_domain(), &ims_domain) != 0)
		LM_WARN("parameter usrloc_domain: no save() or lookup() uses \"%s\", "
				"so "
				"every user counts as normally registered, and the HSS is not "
				"told when an emergency binding ends\n",
				em_usrloc_domain());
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

em_normal_t em_normal_binding(const em_binding_t *binding, sip_msg_t *msg)
{
	str domain = em_to_str(em_slice(em_usrloc_domain()));
	em_binding_t rest = *binding;
	em_slice_t identity;

	if(registrar.registered && msg)
		return registrar.registered(msg, &domain) > 0 ? EM_NORMAL_LIVES
													  : EM_NORMAL_NONE;
	if(!ims_domain)
		return ims_usrloc.get_udomain ? EM_NORMAL_LIVES : EM_NORMAL_UNKNOWN;
	while(em_binding_next_identity(&identity, &rest))
		if(has_ims_contact(identity))
			return EM_NORMAL_LIVES;
	return EM_NORMAL_NONE;
}
