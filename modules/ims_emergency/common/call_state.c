#include "common/call_state.h"

#include <stdalign.h>

#include "core/mem/shm_mem.h"
#include "core/xavp.h"

#include "common/sip.h"

#define KEY_PREFIX "ims_emergency_"

static const char *const key_xavps[EM_KEY_COUNT] = {
		[EM_KEY_SERVICE] = KEY_PREFIX "service",
		[EM_KEY_NUMBER] = KEY_PREFIX "number",
		[EM_KEY_PSAP] = KEY_PREFIX "psap",
		[EM_KEY_PSAP_URI] = KEY_PREFIX "psap_uri",
		[EM_KEY_LAT] = KEY_PREFIX "lat",
		[EM_KEY_LON] = KEY_PREFIX "lon",
		[EM_KEY_UNCERTAINTY] = KEY_PREFIX "uncertainty",
		[EM_KEY_SOURCE] = KEY_PREFIX "source",
		[EM_KEY_REASON] = KEY_PREFIX "reason",
};

/* One allocation: the XAVP frees it through its first member. */
typedef struct attachment {
	sr_data_t data;
	void (*release)(void *block);
	alignas(uint64_t) char block[];
} attachment_t;

em_key_t em_key_from_name(em_slice_t name)
{
	em_key_t key = 0;

	while(key < EM_KEY_COUNT
			&& !em_slice_is(name, key_xavps[key] + strlen(KEY_PREFIX)))
		key++;
	return key;
}

static sr_xavp_t *find_xavp(const char *name, sr_xtype_t type)
{
	str text = em_to_str(em_slice(name));
	sr_xavp_t *xavp = xavp_get(&text, NULL);

	return xavp && xavp->val.type == type ? xavp : NULL;
}

void em_variable_set(em_key_t key, em_slice_t value)
{
	str name = em_to_str(em_slice(key_xavps[key]));
	sr_xval_t text = {.type = SR_XTYPE_STR, .v.s = em_to_str(value)};

	/* A new value hides the old one, which another process that works on this
	 * transaction may be reading. */
	if(!em_slice_equal(value, em_slice(em_variable(key)))) {
		text.type = value.len ? SR_XTYPE_STR : SR_XTYPE_NULL;
		xavp_add_value(&name, &text, NULL);
	}
}

const char *em_variable(em_key_t key)
{
	sr_xavp_t *xavp = find_xavp(key_xavps[key], SR_XTYPE_STR);

	return xavp ? xavp->val.v.s.s : NULL;
}

static void release_attachment(void *pointer, sr_xavp_sfree_f unused)
{
	attachment_t *attachment = pointer;

	(void)unused;
	if(attachment->release)
		attachment->release(attachment->block);
}

void *em_state_attach(
		const char *name, size_t size, void (*release)(void *block))
{
	attachment_t *attachment = shm_mallocxz(sizeof(*attachment) + size);
	str text = em_to_str(em_slice(name));
	sr_xval_t value = {.type = SR_XTYPE_DATA};

	if(!attachment)
		return NULL;
	attachment->data = (sr_data_t){attachment, release_attachment};
	attachment->release = release;
	value.v.data = &attachment->data;
	if(xavp_add_value(&text, &value, NULL))
		return attachment->block;
	shm_free(attachment);
	return NULL;
}

void *em_state_find(const char *name)
{
	sr_xavp_t *xavp = find_xavp(name, SR_XTYPE_DATA);

	return xavp ? ((attachment_t *)xavp->val.v.data->p)->block : NULL;
}
