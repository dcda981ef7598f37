/* Access information, and the countries that follow from it. */
#include "engine/service/caller.h"
#include "fuzz.h"

static void check_entry(const em_access_entry_t *entry, em_slice_t input)
{
	char again[EM_LINE_ID_SIZE];

	REQUIRE(lies_within(entry->type, input));
	REQUIRE(lies_within(entry->country, input));
	if(entry->has_cell)
		REQUIRE(entry->cell.plmn.mcc <= 999 && entry->cell.plmn.mnc <= 999
				&& entry->cell.area >> 24 == 0 && entry->cell.id >> 36 == 0);
	if(entry->line[0])
		REQUIRE(em_line_id_normalise(again, em_slice(entry->line))
				&& strcmp(again, entry->line) == 0);
}

void fuzz(em_slice_t input)
{
	static const em_country_plan_t plan = {
			{1, {EM_COUNTRY('D', 'E')}}, {1, {EM_COUNTRY('J', 'P')}}};
	em_countries_t lists = {0};
	em_access_t access;
	em_caller_t caller;

	em_access_read(&access, input);
	for(size_t i = 0; i < access.count; i++) {
		REQUIRE(!i || access.entries[i - 1].origin <= access.entries[i].origin);
		check_entry(&access.entries[i], input);
	}
	em_caller_read(&caller, &plan, input, input.len % 2, em_claimed_mcc(input));
	em_caller_lists(&lists, &caller, &plan);
	REQUIRE(em_countries_has(&lists, EM_COUNTRY('D', 'E')));
}
