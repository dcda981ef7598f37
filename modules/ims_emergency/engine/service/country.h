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

/* Whether it has an MCC of the Americas. */
bool em_country_is_american(em_country_t country);

/* The two arguments of a "%c%c". */
#define EM_COUNTRY_FMT(country) (char)((country) >> 8), (char)((country)&0xff)

/* An ordered set, with room for every country. Start from count 0. */
typedef struct em_countries {
	size_t count;
	em_country_t items[256];
} em_countries_t;

bool em_countries_has(const em_countries_t *set, em_country_t country);
void em_countries_add(em_countries_t *set, em_country_t country);
void em_countries_add_all(em_countries_t *set, const em_countries_t *more);

/* Adds the codes of a comma-separated list. On failure *bad is the item that is
 * no country. */
bool em_countries_parse(em_countries_t *set, em_slice_t list, em_slice_t *bad);

/* Adds the countries that use an MCC: none for a test, private or unknown one.
 * Of those that share it, the home countries or else the main one, so that
 * Norfolk Island's numbers do not apply in Australia. */
void em_countries_add_mcc(
		em_countries_t *set, unsigned mcc, const em_countries_t *home);

#endif
