/* P-Access-Network-Info and Cellular-Network-Info (TS 24.229 7.2A.4). */
#ifndef EM_ACCESS_H
#define EM_ACCESS_H

#include "engine/header.h"

#define EM_ACCESS_MAX_ENTRIES 8
#define EM_LINE_ID_SIZE 128

typedef struct em_plmn {
	uint16_t mcc;
	uint16_t mnc;
} em_plmn_t;

typedef struct em_cell {
	em_plmn_t plmn;
	uint32_t area; /* LAC or TAC */
	uint64_t id;
} em_cell_t;

/* In the order in which they are trusted. */
typedef enum em_access_origin {
	EM_ACCESS_NETWORK,	/* marked network-provided */
	EM_ACCESS_HANDSET,	/* the handset's current access */
	EM_ACCESS_LAST_CELL /* Cellular-Network-Info: may be stale */
} em_access_origin_t;

typedef struct em_access_entry {
	em_access_origin_t origin;
	em_slice_t type;	/* "3GPP-E-UTRAN-FDD", "IEEE-802.11" */
	em_slice_t country; /* the country parameter, unchecked */
	bool has_cell;
	em_cell_t cell;
	char line[EM_LINE_ID_SIZE]; /* as em_line_id_normalise() gives it, or "" */
} em_access_entry_t;

/* Ordered by origin, then as received. */
typedef struct em_access {
	size_t count;
	em_access_entry_t entries[EM_ACCESS_MAX_ENTRIES];
} em_access_t;

/* Reads every access header of a header block, and allocates nothing. What is
 * malformed counts as absent. */
void em_access_read(em_access_t *access, em_slice_t headers);

/* The same for one header of any name, for a caller that walks them itself. */
void em_access_add(em_access_t *access, const em_header_t *header);

/* The form in which access points and lines are compared: a MAC address in any
 * notation becomes 12 lower-case hex digits. False if the id is empty, too
 * long or the all-zero address. */
bool em_line_id_normalise(char out[EM_LINE_ID_SIZE], em_slice_t id);

#endif
