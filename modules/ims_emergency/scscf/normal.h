/* Looks at the host's normal bindings, and never changes them. */
#ifndef EM_SCSCF_NORMAL_H
#define EM_SCSCF_NORMAL_H

#include "core/parser/msg_parser.h"

#include "engine/registration/binding.h"

typedef enum em_normal {
	EM_NORMAL_NONE,
	EM_NORMAL_LIVES,
	EM_NORMAL_UNKNOWN /* the host has no registrar that can be asked */
} em_normal_t;

/* Whether usrloc_domain is the domain of the include file's lookup(). */
bool em_normal_check_domain(void);

/* After every module's mod_init. on_end, which may be NULL, learns each public
 * identity whose record ims_usrloc_scscf drops. */
bool em_normal_init(void (*on_end)(em_slice_t identity));

/* Whether any identity of a binding is also registered normally. The plain
 * registrar can only be asked with a request at hand; msg may be NULL. Call it
 * without the bindings' lock. */
em_normal_t em_normal_binding(const em_binding_t *binding, sip_msg_t *msg);

#endif
