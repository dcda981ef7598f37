/* The generated tables, for country.c and numbers.c alone. */
#ifndef EM_WORLD_TABLE_H
#define EM_WORLD_TABLE_H

#include "engine/service/numbers.h"

typedef struct em_mcc_row {
	uint16_t mcc;
	const char *countries; /* two letters each, the main one first */
} em_mcc_row_t;

extern const char em_world_countries[];	   /* two letters each */
extern const em_mcc_row_t em_world_mccs[]; /* sorted */
extern const size_t em_world_mcc_count;
extern const em_number_list_t em_world_numbers;

#endif
