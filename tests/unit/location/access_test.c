#include "engine/location/access.h"
#include "support/documents.h"

#define PANI "P-Access-Network-Info: "

static em_access_t access_of(const char *headers)
{
	em_access_t access;

	em_access_read(&access, em_slice(headers));
	return access;
}

static em_access_entry_t entry_of(const char *value)
{
	static char header[512];
	em_access_t access;

	snprintf(header, sizeof(header), PANI "%s\r\n", value);
	access = access_of(header);
	assert_int_equal(access.count, 1);
	return access.entries[0];
}

TEST(the_length_of_a_cell_gives_its_layout)
{
	static const struct {
		const char *value;
		em_cell_t cell;
	} cases[] = {
			{"3GPP-GERAN;cgi-3gpp=2620112ab00Ff", {{262, 1}, 0x12ab, 0xff}},
			{"3GPP-GERAN;cgi-3gpp=31026012ab00Ff", {{310, 260}, 0x12ab, 0xff}},
			{"3GPP-UTRAN-FDD; utran-cell-id-3gpp=2620200010ABCDEF",
					{{262, 2}, 1, 0xabcdef}},
			{"3GPP-E-UTRAN;UTRAN-CELL-ID-3GPP=\"3104100001fffffff\"",
					{{310, 410}, 1, 0xfffffff}},
			{"3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=26201a000010000002",
					{{262, 1}, 0xa00001, 2}},
			{"3GPP-E-UTRAN-TDD;utran-cell-id-3gpp=310410a000010000002",
					{{310, 410}, 0xa00001, 2}},
			{"3GPP-NR-FDD;utran-cell-id-3gpp=00101000003f00000004",
					{{1, 1}, 3, 0xf00000004}},
			{"3GPP-NR;x-vendor=\"a;b,c\";utran-cell-id-3gpp="
			 "310410000003f00000004",
					{{310, 410}, 3, 0xf00000004}},
			{"3GPP-NR;utran-cell-id-3gpp=99970000003f000000040123456789a",
					{{999, 70}, 3, 0xf00000004}},
			{"3GPP-NR;utran-cell-id-3gpp=999700000003f000000040123456789a",
					{{999, 700}, 3, 0xf00000004}},
	};

	for(size_t i = 0; i < EM_COUNT(cases); i++) {
		em_access_entry_t entry = entry_of(cases[i].value);

		assert_true(entry.has_cell);
		assert_int_equal(entry.cell.plmn.mcc, cases[i].cell.plmn.mcc);
		assert_int_equal(entry.cell.plmn.mnc, cases[i].cell.plmn.mnc);
		assert_int_equal(entry.cell.area, cases[i].cell.area);
		assert_int_equal(entry.cell.id, cases[i].cell.id);
	}
}

TEST(a_malformed_cell_leaves_the_access_type)
{
	static const char *const values[] = {"3GPP-NR",
			"3GPP-NR;utran-cell-id-3gpp",
			"3GPP-NR;utran-cell-id-3gpp=262010001000000",
			"3GPP-NR;utran-cell-id-3gpp=26A0100010000001",
			"3GPP-NR;utran-cell-id-3gpp=262010001000000g",
			"3GPP-NR;utran-cell-id-3gpp=0000000000000000"};

	for(size_t i = 0; i < EM_COUNT(values); i++) {
		em_access_entry_t entry = entry_of(values[i]);

		assert_false(entry.has_cell);
		assert_slice(entry.type, "3GPP-NR");
	}
}

TEST(access_points_and_lines_are_normalised)
{
	static const char *const cases[][2] = {
			{"IEEE-802.11;i-wlan-node-id=00005E0053AF", "00005e0053af"},
			{"IEEE-802.11;i-wlan-node-id=\"00:00:5E:00:53:af\"",
					"00005e0053af"},
			{"IEEE-802.11n;i-wlan-node-id=00-00-5e-00-53-af", "00005e0053af"},
			{"IEEE-802.11;i-wlan-node-id=0000.5e00.53af", "00005e0053af"},
			{"IEEE-802.11;i-wlan-node-id=\"0:0:5E:0:53:af\"", "00005e0053af"},
			{"ADSL;dsl-location=\"1:2:3:4:5\"", "1:2:3:4:5"},
			{"ADSL;dsl-location=\"1:2:3:4:5:6:7\"", "1:2:3:4:5:6:7"},
			{"IEEE-802.11;i-wlan-node-id=000000000000", ""},
			{"ADSL;dsl-location=\"Node 7;port:1,2\"", "Node 7;port:1,2"},
			{"IEEE-802.3;eth-location=\"a\\\"b\"", "a\"b"},
			{"GPON; fiber-location=olt-3", "olt-3"}};
	char line[EM_LINE_ID_SIZE], too_long[EM_LINE_ID_SIZE + 1] = "";

	for(size_t i = 0; i < EM_COUNT(cases); i++) {
		em_access_entry_t entry = entry_of(cases[i][0]);

		assert_string_equal(entry.line, cases[i][1]);
	}
	memset(too_long, 'x', EM_LINE_ID_SIZE);
	assert_false(em_line_id_normalise(line, em_slice(too_long)));
	assert_false(em_line_id_normalise(line, EM_LITERAL("a\0b")));
}

TEST(the_network_ranks_before_the_handset_and_its_last_cell)
{
	em_access_t access =
			access_of("P-Cellular-Network-Info: E;cgi-3gpp=2620100010005\r\n"
					  "Cellular-Network-Info: F;network-provided\r\n" PANI
					  "C;country=DE, A;network-provided\r\n"
					  "p-access-network-info: D,\r\n B; network-provided\r\n");

	assert_int_equal(access.count, 6);
	for(size_t i = 0; i < access.count; i++) {
		assert_int_equal(access.entries[i].type.s[0], 'A' + i);
		assert_int_equal(access.entries[i].origin, i / 2);
	}
	assert_slice(access.entries[2].country, "DE");
	assert_int_equal(access.entries[4].cell.id, 5);
}

TEST(a_handset_cannot_crowd_out_the_network)
{
	em_buffer_t headers = {.allocator = &em_heap};
	em_access_t access;

	add_repeated(&headers, PANI "handset\r\n", 100);
	add_repeated(&headers, PANI "network;network-provided\r\n", 1);
	access = access_of(headers.s);
	assert_int_equal(access.count, EM_ACCESS_MAX_ENTRIES);
	assert_slice(access.entries[0].type, "network");
	em_buffer_free(&headers);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(the_length_of_a_cell_gives_its_layout),
			cmocka_unit_test(a_malformed_cell_leaves_the_access_type),
			cmocka_unit_test(access_points_and_lines_are_normalised),
			cmocka_unit_test(
					the_network_ranks_before_the_handset_and_its_last_cell),
			cmocka_unit_test(a_handset_cannot_crowd_out_the_network),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
