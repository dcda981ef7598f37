/* The texts that a call has to match. One that was damaged on its way into the
 * file is still a text, and its row would never match without anyone noticing.
 */
#ifndef EM_KEYS_H
#define EM_KEYS_H

#include "engine/routing/load/loader.h"

/* Warns of a misread encoding, and of a word that stands for no value. */
void em_check_key(em_loader_t *loader, em_slice_t text);

/* Refuses a code that a spreadsheet has taken for a number. Both texts are
 * folded; the country may be "". */
bool em_check_postal_code(
		em_loader_t *loader, const char *code, const char *country);

#endif
