/* Server-Assignment-Request and -Answer (TS 29.229 6.1.3), through cdp. */
#ifndef EM_SCSCF_CX_H
#define EM_SCSCF_CX_H

#include "scscf/bindings.h"

#define EM_CX_MAX_UNDER_WAY 256

/* What an answer is matched with. */
typedef struct em_sar {
	char entry[EM_ENTRY_NAME_SIZE]; /* its private_id */
	bool assigns;					/* else it releases */
	unsigned doubts;
} em_sar_t;

typedef struct em_saa {
	enum {
		EM_SAA_SUCCESS,
		EM_SAA_REFUSED,
		EM_SAA_TRY_AGAIN
	} outcome;
	unsigned code; /* 0 if there was no answer */
	em_slice_t profile;
} em_saa_t;

typedef struct em_cx_handler {
	/* Once for each em_cx_send(), in any process. */
	void (*answered)(const em_sar_t *sar, const em_saa_t *saa);
	/* The HSS has accepted another module's SAR and sent no profile, as it does
	 * for a de-registration. */
	void (*overheard)(em_slice_t private_id);
	/* The HSS ends a user's registration, other than for a new S-CSCF. */
	void (*terminated)(em_slice_t private_id);
} em_cx_handler_t;

/* The S-CSCF name that the host's IMS modules give the HSS. Empty if this node
 * is no S-CSCF with cdp. */
em_slice_t em_cx_server_name(void);

/* After every module's mod_init. */
bool em_cx_init(const em_cx_handler_t *handler);

size_t em_cx_under_way(void);

/* From one process only, while fewer than EM_CX_MAX_UNDER_WAY are. */
void em_cx_send(const em_sar_t *sar, em_slice_t public_id);

#endif
