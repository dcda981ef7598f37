/* The node's emergency bindings, in shared memory. Every SIP worker reads them
 * from there; the database and the HSS follow behind, through the table's
 * queues. Its timers count Unix milliseconds. */
#ifndef EM_SCSCF_BINDINGS_H
#define EM_SCSCF_BINDINGS_H

#include "engine/registration/table.h"

/* How long after its expiry a binding still waits for the database or the HSS
 * to come back. */
#define EM_GIVE_UP_SECONDS 3600

/* How many handsets that share a public identity a callback rings. */
#define EM_MAX_CALLBACK_CONTACTS 4

typedef enum em_bind_result {
	EM_BOUND,
	EM_BIND_STALE,
	EM_BIND_NO_MEMORY
} em_bind_result_t;

/* When a private identity moves to another implicit set, the former set stays
 * as an ended entry until the HSS knows. Its private_id is a name that no
 * REGISTER can have: the user's, a newline, and the key of the To identity. */
#define EM_ENTRY_NAME_SIZE (EM_MAX_NAME_BYTES + 1 + EM_URI_SIZE)

/* The private identity in the private_id of any entry. */
static inline em_slice_t em_bindings_user(em_slice_t name)
{
	return em_slice_cut(&name, '\n');
}

/* The name under which the HSS knows this node; empty without an HSS. */
extern em_slice_t em_node_name;

bool em_bindings_init(void);

/* While it is held, take no lock of another module. */
em_table_t *em_bindings_lock(void);
void em_bindings_unlock(void);

/* These take the lock themselves. */

/* Stores what a REGISTER asks for. */
em_bind_result_t em_bindings_register(em_binding_t binding);

/* Takes in a row of the database, unless a newer binding is held. False if
 * memory is short. */
bool em_bindings_adopt(const em_binding_t *binding);

/* Copies the live bindings of a public identity to the heap, the newest first.
 * Returns how many. */
size_t em_bindings_find(
		em_binding_t *copies[EM_MAX_CALLBACK_CONTACTS], em_slice_t identity);

/* These need the lock. */

/* Stores a changed copy of an entry's binding, and returns the entry that then
 * stands: the old one if memory is short. */
em_entry_t *em_bindings_amend(em_entry_t *entry, em_binding_t changed);

/* Has an entry looked at again, at its expiry if that comes first. */
void em_bindings_review_in(em_entry_t *entry, int64_t milliseconds);

/* Whether the HSS has yet to learn what became of an entry. */
bool em_bindings_owes_hss(const em_entry_t *entry);

/* Notes that the HSS may no longer hold this node's name for an entry. */
void em_bindings_doubt_hss(em_entry_t *entry, bool urgent);

#endif
