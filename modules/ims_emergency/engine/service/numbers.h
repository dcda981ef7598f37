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

/* For qsort(): by country, then digits. */
int em_number_compare(const void *a, const void *b);

#endif
