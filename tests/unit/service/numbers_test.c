#include "engine/service/numbers.h"

#include "engine/buffer.h"
#include "engine/service/caller.h"
#include "engine/service/urn.h"
#include "engine/service/world_table.h"
#include "support/testing.h"

#define DE EM_COUNTRY('D', 'E')
#define PANI "P-Access-Network-Info: "
#define CELL(mcc) "3GPP-E-UTRAN;utran-cell-id-3gpp=" mcc "0100010000001"
#define HOME(mcc) "<sip:a@ims.mnc001.MCC" mcc ".3gppnetwork.org>"

static const em_number_t own_rows[] = {{DE, "110", EM_SERVICE_SOS},
		{DE, "19222", "urn:service:sos.ambulance"}, {DE, "911", NULL}};
static const em_number_list_t own = {own_rows, EM_COUNT(own_rows)}, none;

static em_countries_t countries(const char *list)
{
	em_countries_t set = {0};
	em_slice_t bad;

	assert_true(em_countries_parse(&set, em_slice(list), &bad));
	return set;
}

static const char *lookup(
		const char *digits, const char *list, em_number_list_t rows)
{
	em_countries_t set = countries(list);
	const char *urn = em_number_lookup(digits, &set, rows);

	assert_true(!urn || em_number_is_candidate(digits, rows));
	return urn ? urn + strlen("urn:service:") : "";
}

TEST(dialled_numbers)
{
	static const char *const cases[][2] = {{"tel:112", "112"},
			{"TEL:(1)1.2;phone-context=+49", "112"},
			{"sips:000@ims.test", "000"},
			{"sip:1%2D12%3Bphone-context=x@ims.test", "112"},
			{"sip:112", "112"}, {"sip:112;user=phone", "112"},
			{"sip:1.1.2", ""}, {"sip:112:secret@ims.test", ""},
			{"tel:+112", ""}, {"tel:%2B112", ""}, {"tel:112%00", ""},
			{"tel:112%3", ""}, {"tel:*112#", ""}, {"tel:--", ""}, {"tel:", ""},
			{"sip:", ""}, {"im:112@ims.test", ""},
			{"tel:1234567890123456", ""}};

	for(size_t i = 0; i < EM_COUNT(cases); i++) {
		char digits[EM_NUMBER_SIZE];
		bool found = em_number_from_uri(digits, em_slice(cases[i][0]));

		assert_string_equal(found ? digits : "", cases[i][1]);
	}
}

TEST(the_first_country_wins_and_own_rows_override)
{
	assert_string_equal(lookup("110", "JP,NO", none), "sos.police");
	assert_string_equal(lookup("110", "NO,JP", none), "sos.fire");
	assert_string_equal(lookup("110", "FR", none), "");
	assert_string_equal(lookup("911", "DE", none), "sos");
	assert_string_equal(lookup("112", "AQ", none), "sos");
	assert_string_equal(lookup("110", "DE", own), "sos");
	assert_string_equal(lookup("19222", "FR,DE", own), "sos.ambulance");
	assert_string_equal(lookup("19222", "FR", own), "");
	assert_string_equal(lookup("911", "DE", own), "");
	assert_string_equal(lookup("911", "DE,US", own), "sos");
}

TEST(every_built_in_row_is_in_order_and_can_be_found)
{
	for(size_t i = 0; i < em_world_numbers.count; i++) {
		const em_number_t *row = &em_world_numbers.numbers[i];
		em_countries_t set = {1, {row->country}};
		em_service_t service;

		assert_true(!i || em_number_compare(row - 1, row) < 0);
		assert_ptr_equal(em_number_lookup(row->digits, &set, none), row->urn);
		assert_true(em_service_from_name(&service, em_slice(row->urn)));
	}
	assert_true(strlen(em_world_countries) / 2
				<= EM_COUNT(((em_countries_t){0}).items));
}

static void list_row(const em_number_t *number, bool is_built_in, void *text)
{
	em_buffer_printf(text, "%s%s ", number->digits, is_built_in ? "" : "*");
}

TEST(a_countrys_list)
{
	em_buffer_t text = {.allocator = &em_heap};

	em_numbers_visit(DE, none, list_row, &text);
	em_numbers_visit(DE, own, list_row, &text);
	assert_string_equal(text.s, "110 112 911 110* 112 19222* ");
	em_buffer_free(&text);
}

TEST(the_number_of_a_service)
{
	static const char *const cases[][3] = {{"DE", "sos", "112"},
			{"US", "sos", "911"}, {"DE", "sos.police", "110"},
			{"RU", "sos.fire", "101"}, {"NO", "sos.police", "112"},
			{"DE", "sos.fire", ""}};

	for(size_t i = 0; i < EM_COUNT(cases); i++) {
		char digits[EM_NUMBER_SIZE] = "";
		em_service_t service;

		assert_true(em_service_from_name(&service, em_slice(cases[i][1])));
		em_number_of_service(
				digits, service.urn, countries(cases[i][0]).items[0], none);
		assert_string_equal(digits, cases[i][2]);
	}
}

TEST(a_list_of_countries_names_its_bad_item)
{
	em_countries_t set = {0};
	em_slice_t bad;

	assert_false(em_countries_parse(&set, em_slice("de, DE,,UK,FR"), &bad));
	assert_slice(bad, "UK");
	assert_int_equal(set.count, 1);
}

TEST(the_lists_that_apply_to_a_caller)
{
	static const char *const cases[][3] = {
			{"DE", "", "DE,AT"},
			{"DE", PANI CELL("262"), "DE"},
			{"DE", PANI CELL("001"), "DE,AT"},
			{"DE", PANI CELL("440") "\r\nFrom: " HOME("272"), "JP,DE,IE"},
			{"DE",
					"From: " HOME("272") "\r\nP-Asserted-Identity: "
										 "<tel:1>," HOME("440"),
					"DE,JP,AT"},
			{"DE", PANI "IEEE-802.11;country=ie", "IE,DE"},
			{"DE", PANI "IEEE-802.11," CELL("440"), "DE,AT"},
			{"DE", PANI CELL("440") ";network-provided," CELL("272"), "IE,DE"},
			{"AU", PANI CELL("505"), "AU"},
			{"DE", PANI CELL("505"), "AU,DE"},
			{"NF", PANI CELL("505"), "NF"},
	};

	for(size_t i = 0; i < EM_COUNT(cases); i++) {
		em_country_plan_t plan = {countries(cases[i][0]), countries("AT")};
		em_countries_t lists, expected = countries(cases[i][2]);
		em_slice_t headers = em_slice(cases[i][1]);
		em_caller_t caller;

		em_caller_read(&caller, &plan, headers, true, em_claimed_mcc(headers));
		em_caller_lists(&lists, &caller, &plan);
		assert_int_equal(lists.count, expected.count);
		assert_memory_equal(lists.items, expected.items,
				lists.count * sizeof(em_country_t));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(dialled_numbers),
			cmocka_unit_test(the_first_country_wins_and_own_rows_override),
			cmocka_unit_test(every_built_in_row_is_in_order_and_can_be_found),
			cmocka_unit_test(a_countrys_list),
			cmocka_unit_test(the_number_of_a_service),
			cmocka_unit_test(a_list_of_countries_names_its_bad_item),
			cmocka_unit_test(the_lists_that_apply_to_a_caller),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
