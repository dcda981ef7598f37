/* The tables: how they may be saved, and what is wrong with a row. */
#include <iconv.h>

#include "support/folders.h"

#define CELLS(rows) \
	"cells.csv", "mcc,net,area,cell,psap,service,lon,lat,range\n" rows
#define LINES(rows) "lines.csv", "id,psap,service,lon,lat\n" rows
#define RULES(rows) "civic.csv", "country,a3,pc,psap\n" rows
#define NUMBERS(rows) "numbers.csv", "country,number,service\n" rows
#define TARGETS(rows) "psaps.csv", "psap,uri,name,ibcf\n" rows
#define CELL                  \
	"P-Access-Network-Info: " \
	"3GPP-E-UTRAN;utran-cell-id-3gpp=2620100010000065\r\n"

static const char *load_table(const char *name, const char *text)
{
	return LOAD(PSAPS_CSV, name, text);
}

TEST(every_way_to_save_a_table_reads_the_same)
{
	static const char *const texts[] = {
			"mcc,net,area,cell,lon,lat,range\n262,1,1,101,-10.5,50.25,800\n",
			"\xef\xbb\xbfMCC,Net,Area,Cell,Lon,Lat,Range\r\n262,01,1,101,-10.5,"
			"50.25,800\r\n\x1a",
			"sep=;\nmcc;net;area;cell;lon;lat;range\n262;1;1;101;-10,5;50,25;"
			"800",
			"mcc\tmnc\ttac\teci\tlongitude\tlatitude\trange\r262\t1\t1\t101\t"
			"\u221210.5\t50.25\t800\r",
			"range|lat|lng|cell_id|lac|net|mcc\n800|50.25|-10.5|101|1|1|262\n",
			"Sites,,,,,,\nmcc\nAs "
			"of,May,,,,,\n\nmcc,net,area,cell,lon,lat,range\n,,,,,,\n \n# "
			"1,2\n262,1,1,101,-10.5,50.25,800\n,,\n",
			" mcc , net,area,cell,lon,lat,range\u00a0\n\"262\" , "
			"=\"01\",'1,101.0,\"-10,5\",\u00a050.25,800.0,,\n",
			"note,mcc,net,area,cell,lon,lat,range,note\n\"a, "
			"\"\"b\"\"\n\n#c\",262,1,1,101,-10.5,50.25,800,\n5\" "
			"mast,262,1,1,101,-10.5,50.25,800,\n",
			"mcc,net,area,cell,lon,lat,range\n262,1,1,101,-10.5,50.25,800\nmcc,"
			"net,area,cell,lon,lat,range\n262,1,1,101,-10.5,50.25,800\n",
			"radio,mcc,net,area,cell,unit,lon,lat,range,samples,changeable,"
			"created,updated,averageSignal\n"
			"LTE,262,1,1,101,-1,-10.5,50.25,800,9,1,1459692017,1700000000,0\n",
			"LTE,262,1,1,101,,-10.5,50.25,800,9,1,1459692017,1700000000,0\n"};

	for(size_t i = 0; i < EM_COUNT(texts); i++) {
		assert_clean(LOAD(PSAPS_CSV, "Cells.CSV", texts[i], "x.geojson",
				AREA("a", BOX(-11, 50, -10, 51))));
		assert_int_equal(loaded.dataset->summary.cells, 1);
		assert_string_equal(decide("sos", CELL, NULL), "cell a");
		assert_about(loaded.decision.position.lon, -10.5, 0);
		assert_about(loaded.decision.position.lat, 50.25, 0);
		assert_about(loaded.decision.uncertainty, 800, 0);
	}
}

static const char *load_encoded(
		const char *name, const char *text, const char *encoding)
{
	char bytes[1024], *in = (char *)text, *out = bytes;
	size_t left = strlen(text), room = sizeof(bytes);
	iconv_t converter = iconv_open(encoding, "UTF-8");

	assert_int_equal(iconv(converter, &in, &left, &out, &room), 0);
	iconv_close(converter);
	folder_reset();
	folder_write(name, em_slice_between(bytes, out));
	return folder_load(NULL);
}

TEST(encodings_are_recognised)
{
	static const char *const encodings[] = {
			"UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32", "WINDOWS-1252"};
	em_targets_t targets;

	for(size_t i = 0; i < EM_COUNT(encodings); i++) {
		assert_clean(load_encoded("psaps.csv",
				"psap;uri;name\r\nsüd;sip:s@psap.test;Côte – Süd\r\n",
				encodings[i]));
		assert_true(em_psap_resolve(&targets, loaded.dataset, "süd"));
		assert_string_equal(targets.items[0].name, "Côte – Süd");
	}
}

TEST(a_guessed_code_page_is_named_where_it_decides_a_route)
{
	assert_warned(
			load_encoded("civic.csv",
					"a3,psap\nBonn,tel:112\nKöln,tel:110\nDüren,tel:112\n",
					"WINDOWS-1252"),
			"civic.csv:3: the file is read as Windows-1252; if \"Köln\" is "
			"wrong, save it as UTF-8");
	assert_string_equal(
			decide("sos", "", CIVIC("<A3>KÖLN</A3>")), "civic tel:110");
	assert_warned(load_encoded("civic.csv", "a3,psap\nPlzeň,tel:112\n",
						  "WINDOWS-1250"),
			"civic.csv:2: the file is read as Windows-1252; if \"Plzeò\" is "
			"wrong");
}

TEST(errors_name_the_line_and_the_cause)
{
	static const char *const cases[][3] = {
			{"cells.csv", "262,1,a\n",
					"cells.csv:1: there is no header row with the column "
					"\"mcc\""},
			{"cells.csv", "Sites\nmcc,area,psap\n",
					"cells.csv:2: the header has no column \"net\""},
			{"cells.csv", "mcc,net,psap\n1,1,a\nmcc,net,area,psap\n1,1,1,b\n",
					"cells.csv:3: a second header, unlike that in line 1"},
			{"lines.csv", "id;psap\nx;a\nid,psap\ny,b\n",
					"lines.csv:3: a second header, unlike that in line 1"},
			{"cells.csv", "mcc,net,psap,PSAP\n1,1,a,b\n",
					"cells.csv:1: column \"psap\" appears twice"},
			{"cells.csv", "mcc,net,lac,tac,psap\n1,1,,1,a\n",
					"cells.csv:1: columns \"lac\" and \"tac\" both stand for "
					"\"area\""},
			{CELLS("1,1,1,1,,,10,5,50,5,800\n"),
					"cells.csv:2: more fields than the header's 9"},
			{CELLS("1,1,1,1,a,,,,\n1,1,1"),
					"cells.csv:3: the last row stops after 3 of 9 fields; is "
					"the file truncated?"},
			{CELLS("1,1,1,1,\"a"), "cells.csv:2: a quote is never closed; is "
								   "the file truncated?"},
			{TARGETS("a,tel:1,\"One,no\nb,tel:2,\"Two\",no\n"),
					"psaps.csv:2: a quote is not closed before the next one "
					"opens"},
			{CELLS("\r\n\n1,1,1,1,nrth,,,,\n"),
					"cells.csv:4: unknown PSAP \"nrth\" (psaps.csv has "
					"\"north\")"},
			{CELLS("1,1,1,2.62E+15,a,,,,\n"), "cells.csv:2: cell \"2.62E+15\" "
											  "was rounded by a spreadsheet"},
			{CELLS("1,1,1,\"2,62E+15\",a,,,,\n"),
					"cells.csv:2: cell \"2,62E+15\" was rounded"},
			{CELLS("1,1,1A,1,a,,,,\n"),
					"cells.csv:2: area \"1A\" is not a decimal id"},
			{CELLS("1,1,1.000,1,a,,,,\n"),
					"cells.csv:2: area \"1.000\" is not a decimal id"},
			{CELLS("1000,1,1,1,a,,,,\n"), "cells.csv:2: mcc 1000 is above 999"},
			{CELLS("1,1,16777216,1,a,,,,\n"),
					"cells.csv:2: area 16777216 is above 16777215"},
			{CELLS("1,1,1,68719476736,a,,,,\n"),
					"cells.csv:2: cell 68719476736 is above 68719476735"},
			{CELLS("1,1,,1,a,,,,\n"), "cells.csv:2: a cell needs its area"},
			{CELLS("1,1,1,1,,,,,\n"),
					"cells.csv:2: the row needs a psap, or lon and lat"},
			{CELLS("1,1,1,1,,,10,,\n"),
					"cells.csv:2: lat \"\" is not a decimal number"},
			{CELLS("1,1,1,1,,,NaN,5,\n"),
					"cells.csv:2: lon \"NaN\" is not a decimal number"},
			{CELLS("1,1,1,1,,,34,-118,\n"),
					"cells.csv:2: longitude 34 and latitude -118 are out of "
					"range: latitude and longitude look swapped"},
			{CELLS("1,1,1,1,,,10,50,1.500\n"), "cells.csv:2: range \"1.500\" "
											   "may be thousands or decimals"},
			{CELLS("1,1,1,1,,,10,50,-1\n"),
					"cells.csv:2: range \"-1\" is no distance in metres"},
			{CELLS("1,1,1,1,a,police,,,\n"),
					"cells.csv:2: service \"police\" is no sos service"},
			{CELLS("1,1,1,1,a,,,,\n1,01,1,1,b,sos,,,\n"),
					"cells.csv:3: conflicts with line 2, which gives another "
					"PSAP"},
			{LINES("#N/A,a,,,\n"),
					"lines.csv:2: id is \"#N/A\", a failed formula"},
			{LINES("1.12233E+11,a,,,\n"),
					"lines.csv:2: id \"1.12233E+11\" was rounded"},
			{LINES("00:00:00:00:00:00,a,,,\n"),
					"lines.csv:2: id \"00:00:00:00:00:00\" is empty, all zeros "
					"or longer than 127 bytes"},
			{LINES("00-00-5E-00-53-01,a,,,\n00005e005301,b,,,\n"),
					"lines.csv:3: conflicts with line 2"},
			{RULES("Germany,,,a\n"),
					"civic.csv:2: country \"Germany\" is no ISO 3166 code"},
			{RULES("DE,,1067,a\n"), "civic.csv:2: pc \"1067\" needs 5 digits; "
									"did it lose a leading zero?"},
			{RULES("NO,,150,a\n"), "civic.csv:2: pc \"150\" needs 4 digits"},
			{RULES("SK,,1001,a\n"), "civic.csv:2: pc \"1001\" needs 5 digits"},
			{RULES("DE,,1067.0,a\n"), "civic.csv:2: pc \"1067\" needs 5"},
			{RULES(",,10.115,a\n"),
					"civic.csv:2: pc \"10.115\" is formatted as a number"},
			{RULES("JP,,1.00E+06,a\n"),
					"civic.csv:2: pc \"1.00e+06\" was rounded"},
			{RULES("DE,#BEZUG!,,a\n"),
					"civic.csv:2: a3 is \"#BEZUG!\", a failed formula"},
			{LINES("#NV,a,,,\n"),
					"lines.csv:2: id is \"#NV\", a failed formula"},
			{RULES("DE,Town,,\n"), "civic.csv:2: psap is empty"},
			{RULES("DE,Köln,,a\nde,KÖLN,,b\n"),
					"civic.csv:3: conflicts with line 2"},
			{RULES("DE,Köln,,a\nDE,D\xfcren,,b\n"),
					"civic.csv:3: it mixes UTF-8 with another encoding"},
			{RULES("DE,Bonn,,a\nDE,D\x81ren,,b\n"),
					"civic.csv:3: it cannot be read as WINDOWS-1252"},
			{NUMBERS("AU,0,sos\n"), "numbers.csv:2: number \"0\" looks like "
									"000 without its leading zeros"},
			{NUMBERS("AU,0.0,sos\n"),
					"numbers.csv:2: number \"0\" looks like 000"},
			{NUMBERS("DE,1.24E+05,sos\n"),
					"numbers.csv:2: number \"1.24E+05\" was rounded"},
			{NUMBERS("DE,7,sos\n"), "numbers.csv:2: number \"7\" is one digit"},
			{NUMBERS("DE,+49112,sos\n"),
					"numbers.csv:2: number \"+49112\" is not 2 to 15 digits"},
			{NUMBERS("DE,1234567890123456,sos\n"),
					"numbers.csv:2: number \"1234567890123456\" is not 2 to "
					"15"},
			{NUMBERS("DE,19222,sos\nDE,19222,none\n"),
					"numbers.csv:3: conflicts with line 2, which gives 19222 "
					"another service"},
			{TARGETS(",tel:1,,\n"),
					"psaps.csv:2: psap must be an id of 1 to 127 bytes"},
			{TARGETS("\"a\nb\",tel:1,,\n"),
					"psaps.csv:2: psap \"a?b\" holds a control character"},
			{TARGETS("tel:1,tel:1,,\n"),
					"psaps.csv:2: psap \"tel:1\" is a URI"},
			{TARGETS("a,<sip:a@psap.test>,,\n"),
					"psaps.csv:2: \"<sip:a@psap.test>\" is not a sip:, sips: "
					"or tel: URI"},
			{TARGETS("a,tel:1,,maybe\n"),
					"psaps.csv:2: ibcf \"maybe\" is not yes or no"},
			{TARGETS("a,tel:1,,\na,tel:1,,yes\n"),
					"psaps.csv:3: \"a\" already has this target, with another "
					"ibcf"},
			{TARGETS("a,tel:1\na,tel:2\na,tel:3\na,tel:4\na,tel:5\na,tel:6\na,"
					 "tel:7\na,tel:8\na,tel:9\n"),
					"psaps.csv:10: \"a\" has more than 8 targets"}};

	for(size_t i = 0; i < EM_COUNT(cases); i++)
		assert_refused(load_table(cases[i][0], cases[i][1]), cases[i][2]);
}

TEST(what_is_left_out_is_named)
{
	static const char *const cases[][3] = {
			{"cells.csv", "mcc,net,psap,servce\n1,1,a,sos.fire\n",
					"cells.csv:1: column \"servce\" is ignored; did you mean "
					"\"service\"?"},
			{"cells.csv", "MCC,MNC,TAC,Cell ID,psap\n1,1,1,1,a\n",
					"cells.csv:1: column \"Cell ID\" is ignored; did you mean "
					"\"cell\"?"},
			{"cells.csv", "mcc,net,lac,CI (dec),psap\n1,1,1,1,a\n",
					"cells.csv:1: column \"CI (dec)\" is ignored; did you mean "
					"\"cell\"?"},
			{"lines.csv", "id,psap_id,lon,lat\nx,a,10,50\n",
					"lines.csv:1: column \"psap_id\" is ignored; did you mean "
					"\"psap\"?"},
			{"civic.csv", "country,City,psap,capacity\nDE,Bonn,a,1\n",
					"civic.csv:1: column \"City\" is ignored; did you mean "
					"\"a3\"?"},
			{"psaps.csv", "north,tel:1\npsap,uri\nsouth,tel:2\n",
					"psaps.csv:1: skipped: the row is above the header in line "
					"2"},
			{CELLS("1,1,1,1,,,10,50,\n1,1,1,1,,,11,50,\n"),
					"cells.csv:3: conflicts with line 2, whose position is the "
					"one in use"},
			{CELLS("1,1,1,1,,,10,50,80\n1,1,1,1,,,10,50,9000\n"),
					"cells.csv:3: conflicts with line 2, whose position"},
			{"numbers.csv", "country,number,service\nDE,112,none\n",
					"numbers.csv:2: this makes 112 an ordinary number"},
			{RULES("DE,Bonn,NULL,a\n"),
					"civic.csv:2: \"NULL\" matches only itself; for no value"},
			{RULES("DE,*,53111,a\n"), "civic.csv:2: \"*\" matches only itself"},
			{RULES("DE,KÃ¶ln,,a\n"), "civic.csv:2: \"KÃ¶ln\" looks garbled"},
			{RULES("DE,GieÃŸen,,a\n"),
					"civic.csv:2: \"GieÃŸen\" looks garbled"},
			{RULES("RU,ÐžÐ¼,,a\n"), "civic.csv:2: \"ÐžÐ¼\" looks garbled"},
			{RULES("CZ,Plze?,,a\n"), "civic.csv:2: \"Plze?\" looks garbled"},
			{LINES("K\ufffdln/7,a\n"), "lines.csv:2: \"K\ufffdln/7\" looks"},
			{LINES("K\xf6ln/7,a\n"),
					"lines.csv:2: the file is read as Windows-1252"},
			{CELLS("1,1,1,1,,,0,0,\n"),
					"cells.csv:2: skipped: 0,0 is no position"},
			{CELLS(",,,\n"), "cells.csv: it has a header but no rows"},
			{TARGETS("north,tel:1\nNorth,tel:2\n"),
					"psaps.csv:2: \"north\" and \"North\" in line 3 are two "
					"PSAPs"},
			{TARGETS("north.,tel:1\np,tel:2\nｎorth,tel:2\n"),
					"psaps.csv:4: \"ｎorth\" and \"north.\" in line 2 are two"},
			{TARGETS("a,tel:1,\xca\xe8\xe5\xe2,\n"),
					"psaps.csv:2: the file is read as Windows-1252, which "
					"seems wrong"},
			{"cells.csv", "CDMA,310,4139,1,1,,-74,40,900,1,1,1,1,0\n",
					"cells.csv: 1 CDMA rows are skipped"},
			{TARGETS("a,tel:1,,\na,tel:1,,no\n"),
					"psaps.csv:3: \"a\" already has this target"}};

	for(size_t i = 0; i < EM_COUNT(cases); i++)
		assert_warned(load_table(cases[i][0], cases[i][1]), cases[i][2]);
}

TEST(codes_from_a_data_frame_match)
{
	assert_clean(LOAD(PSAPS_CSV, "civic.csv",
			"country;a1;pc;psap\nDE;;10115.0;a\nJP;13,0;;b\n"));
	assert_string_equal(
			decide("sos", "", CIVIC("<country>DE</country><PC>10115</PC>")),
			"civic a");
	assert_string_equal(
			decide("sos", "", CIVIC("<country>JP</country><A1>13</A1>")),
			"civic b");
}

TEST(a_pasted_line_id_matches)
{
	assert_clean(LOAD(PSAPS_CSV, LINES("Node\u00a07,a\n")));
	assert_string_equal(
			decide("sos",
					"P-Access-Network-Info: ADSL;dsl-location=\"Node 7\"\r\n",
					NULL),
			"line a");
}

TEST(real_addresses_draw_no_warning)
{
	assert_clean(LOAD(PSAPS_CSV,
			RULES("#NOTE! Not for Nan\nNA,,,a\nTH,Nan,,a\nES,na,,a\n"
				  "BR,CONCEIÇÃO,01.310-100,a\nFR,Cité\u00a0Île,,a\nPL,Łódź,"
				  "90-001,a\nNL,,1012 AB,a\n,,150,a\n")));
	assert_int_equal(loaded.dataset->summary.civic_rules, 8);
}

TEST(a_value_may_be_a_column_name)
{
	assert_clean(LOAD(TARGETS("psap,tel:112,,\n"), RULES("DE,Town,,psap\n")));
	assert_int_equal(loaded.dataset->summary.civic_rules, 1);
}

TEST(targets_keep_their_file_order)
{
	em_targets_t targets;

	assert_clean(LOAD(
			TARGETS("z,sip:z@psap.test,,\na,sip:second@psap.test\nm,tel:1\n"
					"a,tel:+1-202-555-0142,\"Centre, "
					"\"\"A\"\"\",YES\na,sips:first@psap.test:5061;transport="
					"tcp,Other,0\n")));
	assert_true(em_psap_resolve(&targets, loaded.dataset, "a"));
	assert_int_equal(targets.count, 3);
	assert_string_equal(targets.items[0].uri, "sip:second@psap.test");
	assert_string_equal(targets.items[0].name, "Centre, \"A\"");
	assert_true(targets.items[1].via_ibcf && !targets.items[2].via_ibcf);
	assert_true(em_psap_resolve(&targets, loaded.dataset, "z"));
	assert_false(em_psap_resolve(&targets, loaded.dataset, "A"));
	assert_false(em_psap_resolve(&targets, NULL, "a"));
	assert_true(em_psap_resolve(&targets, NULL, "sip:own@psap.test"));
	assert_string_equal(targets.items[0].uri, "sip:own@psap.test");

	assert_true(em_dataset_knows_psap(
			loaded.dataset, em_slice("sip:first@PSAP.test")));
	assert_true(em_dataset_knows_psap(
			loaded.dataset, em_slice("sip:+12025550142@ims.test;user=phone")));
	assert_false(em_dataset_knows_psap(
			loaded.dataset, em_slice("sip:first@ims.test")));
	assert_false(
			em_dataset_knows_psap(loaded.dataset, em_slice("tel:+1202555014")));
}

TEST(own_numbers_add_to_and_override_the_table)
{
	em_countries_t countries = {
			2, {EM_COUNTRY('D', 'E'), EM_COUNTRY('A', 'U')}};
	em_number_list_t own;

	assert_clean(LOAD(
			NUMBERS("de,19222.0,sos.ambulance\nDE,110,None\nAU,=\"000\",sos."
					"fire\nDE,124124,\nDE,124124,sos\n")));
	own = em_dataset_numbers(loaded.dataset);
	assert_int_equal(own.count, 4);
	assert_string_equal(em_number_lookup("19222", &countries, own),
			"urn:service:sos.ambulance");
	assert_string_equal(
			em_number_lookup("000", &countries, own), "urn:service:sos.fire");
	assert_string_equal(
			em_number_lookup("124124", &countries, own), "urn:service:sos");
	assert_null(em_number_lookup("110", &countries, own));
}

static const char *load_repeated(const char *name, const char *start,
		const char *part, size_t count, const char *end)
{
	em_buffer_t text = {.allocator = &em_heap};
	const char *problems;

	em_buffer_add(&text, em_slice(start));
	add_repeated(&text, part, count);
	em_buffer_add(&text, em_slice(end));
	problems = load_table(name, text.s);
	em_buffer_free(&text);
	return problems;
}

TEST(limits_are_kept)
{
	em_buffer_t rows = {.allocator = &em_heap};

	assert_clean(
			load_repeated("lines.csv", "id,psap,note\nx,a,", "x", 65531, "\n"));
	assert_refused(
			load_repeated("lines.csv", "id,psap,note\nx,a,", "x", 65532, "\n"),
			"lines.csv:2: the row is longer than 64 KB");
	assert_clean(load_repeated(LINES("x,a"), ",", 16384, "\n"));
	assert_refused(load_repeated(LINES("x,a"), ",", 255, "x\n"),
			"lines.csv:2: more than 256 fields");
	assert_clean(
			load_repeated("lines.csv", "", "title\n", 30, "id,psap\nx,a\n"));
	assert_refused(load_repeated("lines.csv", "", "title\n", 31, "id,psap\n"),
			"lines.csv:1: there is no header row");
	assert_clean(load_repeated(LINES(""), "x", 127, ",a\n"));
	assert_refused(load_repeated(LINES(""), "x", 128, ",a\n"),
			"lines.csv:2: id \"xxx");
	assert_clean(load_repeated(RULES("DE,"), "x", 127, ",,a\n"));
	assert_contains(load_repeated(RULES("DE,"), "x", 128, ",,a\n"),
			"is longer than 127 bytes");
	assert_clean(load_repeated(TARGETS(""), "x", 127, ",tel:1\n"));
	assert_refused(load_repeated(TARGETS(""), "x", 128, ",tel:1\n"),
			"psaps.csv:2: psap must be an id");
	assert_clean(load_repeated(TARGETS("a,tel:"), "1", 507, "\n"));
	assert_refused(load_repeated(TARGETS("a,tel:"), "1", 508, "\n"),
			"psaps.csv:2: \"tel:111");

	em_buffer_printf(&rows, "id,psap,service\n");
	for(int i = 0; i < 257; i++)
		em_buffer_printf(&rows, "x,a,sos.s%d\n", i);
	assert_refused(load_table("lines.csv", rows.s),
			"lines.csv:258: more than 256 services");
	em_buffer_free(&rows);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(every_way_to_save_a_table_reads_the_same),
			cmocka_unit_test(encodings_are_recognised),
			cmocka_unit_test(
					a_guessed_code_page_is_named_where_it_decides_a_route),
			cmocka_unit_test(errors_name_the_line_and_the_cause),
			cmocka_unit_test(what_is_left_out_is_named),
			cmocka_unit_test(codes_from_a_data_frame_match),
			cmocka_unit_test(a_pasted_line_id_matches),
			cmocka_unit_test(real_addresses_draw_no_warning),
			cmocka_unit_test(a_value_may_be_a_column_name),
			cmocka_unit_test(targets_keep_their_file_order),
			cmocka_unit_test(own_numbers_add_to_and_override_the_table),
			cmocka_unit_test(limits_are_kept),
	};

	return cmocka_run_group_tests(tests, NULL, folder_remove);
}
