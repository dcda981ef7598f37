/* Emergency numbers by country: the built-in table and an operator's list. */
#ifndef EM_NUMBERS_H
#define EM_NUMBERS_H

#include "engine/service/country.h"

#define EM_NUMBER_SIZE 16

typedef struct em_number {
	em_country_t country;
	char digits[EM_NUMBER_SIZE];
	const char *urn; /* NULL removes the number from the built-in table */
} em_number_t;

/* Sorted by em_number_compare(), with no duplicates. */
typedef struct em_number_list {
	const em_number_t *numbers;
	size_t count;
} em_number_list_t;

/* For qsort(): by digits, then country. */
int em_number_compare(const void *a, const void *b);

/* Reads the number that a tel, sip or sips URI dials, without separators and
 * escapes. False for a global number and for anything but digits. */
bool em_number_from_uri(char digits[EM_NUMBER_SIZE], em_slice_t uri);

/* Whether any country might know the number. It is the quick test that spares
 * an ordinary call the search for the lists that apply. */
bool em_number_is_candidate(const char *digits, em_number_list_t own);

/* The number's URN in the first of the countries that has it, or NULL. A
 * country's list is the operator's own rows, over the built-in ones, over 112
 * and 911. */
const char *em_number_lookup(const char *digits,
		const em_countries_t *countries, em_number_list_t own);

typedef void (*em_number_visitor_t)(
		const em_number_t *number, bool is_built_in, void *context);

/* Visits the numbers that apply in a country, in the order of their digits. */
void em_numbers_visit(em_country_t country, em_number_list_t own,
		em_number_visitor_t visit, void *context);

/* Writes the country's number for exactly that service. False if it has none.
 */
bool em_number_of_service(char digits[EM_NUMBER_SIZE], const char *urn,
		em_country_t country, em_number_list_t own);

#endif
