/* The readers of a data folder's files. psaps.csv must come first. */
#ifndef EM_FILES_H
#define EM_FILES_H

#include "engine/routing/load/loader.h"

void em_load_psaps(em_loader_t *loader, em_slice_t text);
void em_load_numbers(em_loader_t *loader, em_slice_t text);
void em_load_cells(em_loader_t *loader, em_slice_t text);
void em_load_lines(em_loader_t *loader, em_slice_t text);
void em_load_civic_rules(em_loader_t *loader, em_slice_t text);
void em_load_geojson(em_loader_t *loader, em_slice_t text);

/* Resolves an id from psaps.csv, or a URI, which becomes a PSAP of that name.
 * Reports anything else. */
bool em_read_psap(uint32_t *psap, em_loader_t *loader, em_slice_t reference,
		em_slice_t name);

#endif
