/* Everything that a request says about where its caller is. */
#ifndef EM_LOCATION_H
#define EM_LOCATION_H

#include "engine/error.h"
#include "engine/header.h"
#include "engine/location/access.h"
#include "engine/location/shape.h"

#define EM_CIVIC_FIELD_SIZE 128
#define EM_LOCATION_MAX_REFERENCES 4
#define EM_LOCATION_MAX_DOCUMENTS 4 /* that are parsed for one request */
#define EM_PIDF_MAX_BYTES 131072

/* The RFC 5139 elements that are kept. civic.csv matches the first five; the
 * rest go to a LoST server. */
typedef enum em_civic_field {
	EM_CIVIC_COUNTRY,
	EM_CIVIC_A1,
	EM_CIVIC_A2,
	EM_CIVIC_A3,
	EM_CIVIC_PC,
	EM_CIVIC_A4,
	EM_CIVIC_A5,
	EM_CIVIC_A6,
	EM_CIVIC_PRM,
	EM_CIVIC_PRD,
	EM_CIVIC_RD,
	EM_CIVIC_STS,
	EM_CIVIC_POD,
	EM_CIVIC_POM,
	EM_CIVIC_HNO,
	EM_CIVIC_HNS,
	EM_CIVIC_LMK,
	EM_CIVIC_PCN,
	EM_CIVIC_FIELD_COUNT
} em_civic_field_t;

/* Trimmed UTF-8, case as received; "" where absent. */
typedef struct em_civic {
	char fields[EM_CIVIC_FIELD_COUNT][EM_CIVIC_FIELD_SIZE];
} em_civic_t;

/* The name of each field's element. */
extern const char *const em_civic_names[EM_CIVIC_FIELD_COUNT];

/* Whether an address says more than its country. */
bool em_civic_is_detailed(const em_civic_t *civic);

/* What one PIDF-LO holds. It points nowhere, so it can be copied. */
typedef struct em_position {
	bool has_shape;
	bool has_civic;
	em_shape_t shape;
	em_civic_t civic;
} em_position_t;

/* Its slices point into the message. All zeros means no location. */
typedef struct em_location {
	em_position_t position;
	em_access_t access;
	size_t reference_count;
	em_slice_t references[EM_LOCATION_MAX_REFERENCES]; /* location URIs */
	bool routing_forbidden; /* Geolocation-Routing is absent or not "yes" */
	em_error_t problem;		/* why an offered location was unusable; it never
							   quotes a position or an address */
} em_location_t;

/* Never fails: what cannot be read is left out and named in problem. */
void em_location_read(em_location_t *location, const em_message_t *message);

/* Reads a PIDF-LO, alone or inside another document. charset may be empty.
 * False, with the cause, if it holds no usable location. An unusable shape
 * beside a good address is named in error too. */
bool em_pidf_read(em_position_t *position, em_slice_t document,
		em_slice_t charset, em_error_t *error);

#endif
