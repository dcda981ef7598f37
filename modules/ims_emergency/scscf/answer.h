/* The 200 to an emergency REGISTER. It waits, suspended, for the HSS and then
 * for the database, and goes out all the same if either is late. */
#ifndef EM_SCSCF_ANSWER_H
#define EM_SCSCF_ANSWER_H

#include "core/parser/msg_parser.h"

#include "engine/slice.h"

/* After the HSS's and the storage's. */
bool em_answer_init(void);
bool em_answer_child_init(int rank);

typedef struct em_answer {
	em_slice_t private_id;
	em_slice_t call_info;
	int64_t unix_time; /* from which the Contact's lifetime is counted */
	int64_t steady_ms; /* before the binding was stored */
} em_answer_t;

/* Both need a transaction. They list the binding as it is when they reply. */
void em_answer_now(sip_msg_t *msg, const em_answer_t *answer);
void em_answer_when_settled(sip_msg_t *msg, const em_answer_t *answer);

#endif
