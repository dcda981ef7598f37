/* Countries, as ISO 3166 alpha-2 codes. */
#ifndef EM_COUNTRY_H
#define EM_COUNTRY_H

#include "engine/slice.h"

/* The two capitals, the first in the high byte. */
typedef uint16_t em_country_t;

#define EM_COUNTRY_NONE 0
#define EM_COUNTRY(a, b) ((em_country_t)((a) << 8 | (b)))

/* Reads an assigned code, in any case. Sets *country only on success. */
bool em_country_parse(em_country_t *country, em_slice_t text);

#endif
