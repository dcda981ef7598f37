/* Whose binding a REGISTER asks for. */
#ifndef EM_SCSCF_PRIVATE_ID_H
#define EM_SCSCF_PRIVATE_ID_H

#include "core/parser/msg_parser.h"

#include "engine/buffer.h"
#include "engine/error.h"

/* Writes the private identity that the host has authenticated, in one spelling.
 * It needs all headers parsed, and public_id from em_register_read(). The error
 * is fit for a reason phrase. */
bool em_private_id_write(em_buffer_t *out, sip_msg_t *msg, em_slice_t public_id,
		em_error_t *error);

#endif
