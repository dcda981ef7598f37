#include "engine/service/country.h"

#include <stdlib.h>

#include "engine/header.h"
#include "engine/service/world_table.h"

bool em_country_parse(em_country_t *country, em_slice_t text)
{
	if(text.len != 2)
		return false;
	for(const char *code = em_world_countries; *code; code += 2) {
		if(em_slice_equal_nocase(text, (em_slice_t){code, 2})) {
			*country = EM_COUNTRY(code[0], code[1]);
			return true;
		}
	}
	return false;
}

bool em_country_is_american(em_country_t country)
{
	for(size_t i = 0; i < em_world_mcc_count; i++) {
		int zone = em_world_mccs[i].mcc / 100;

		for(const char *code = em_world_mccs[i].countries; *code; code += 2)
			if(EM_COUNTRY(code[0], code[1]) == country)
				return zone == 3 || zone == 7;
	}
	return false;
}

bool em_countries_has(const em_countries_t *set, em_country_t country)
{
	for(size_t i = 0; i < set->count; i++)
		if(set->items[i] == country)
			return true;
	return false;
}

void em_countries_add(em_countries_t *set, em_country_t country)
{
	if(set->count < EM_COUNT(set->items) && !em_countries_has(set, country))
		set->items[set->count++] = country;
}

void em_countries_add_all(em_countries_t *set, const em_countries_t *more)
{
	for(size_t i = 0; i < more->count; i++)
		em_countries_add(set, more->items[i]);
}

bool em_countries_parse(em_countries_t *set, em_slice_t list, em_slice_t *bad)
{
	em_country_t country;

	while(em_list_next(bad, &list, ',')) {
		if(!em_country_parse(&country, *bad))
			return false;
		em_countries_add(set, country);
	}
	return true;
}

static int compare_mcc(const void *mcc, const void *row)
{
	return *(const int *)mcc - ((const em_mcc_row_t *)row)->mcc;
}

void em_countries_add_mcc(
		em_countries_t *set, unsigned mcc, const em_countries_t *home)
{
	int key = (int)mcc;
	const em_mcc_row_t *row = bsearch(
			&key, em_world_mccs, em_world_mcc_count, sizeof(*row), compare_mcc);
	const char *codes = row ? row->countries : "";
	bool has_home = false;

	for(const char *code = codes; *code; code += 2) {
		if(em_countries_has(home, EM_COUNTRY(code[0], code[1]))) {
			em_countries_add(set, EM_COUNTRY(code[0], code[1]));
			has_home = true;
		}
	}
	if(!has_home && *codes)
		em_countries_add(set, EM_COUNTRY(codes[0], codes[1]));
}
