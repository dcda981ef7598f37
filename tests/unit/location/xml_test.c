#include <libxml/parser.h>

#include "engine/xml.h"
#include "support/documents.h"

#define MAX_BYTES 100000

static char last_text[64];
static em_error_t error;

static bool want_text(void *context, const em_xml_element_t *element)
{
	(void)context, (void)element;
	return true;
}

static void keep_text(void *context, size_t depth, em_slice_t text)
{
	(void)context, (void)depth;
	if(text.len)
		em_slice_copy(last_text, sizeof(last_text), text);
}

static bool reads(em_slice_t document, const char *charset)
{
	static const em_xml_handler_t handler = {MAX_BYTES, want_text, keep_text};

	last_text[0] = error.text[0] = '\0';
	return em_xml_read(document, em_slice(charset), &handler, NULL, &error);
}

static void assert_refused(em_slice_t document, const char *cause)
{
	assert_false(reads(document, NULL));
	assert_contains(error.text, cause);
}

TEST(encodings_are_found_however_they_are_labelled)
{
	const struct {
		em_slice_t document;
		const char *charset, *text;
	} cases[] = {
			{EM_LITERAL("\xef\xbb\xbf<?xml version='1.0'?><a>ö</a>"), NULL,
					"ö"},
			{EM_LITERAL("\r\n <?xml version='1.0'?>\n<a>ö</a>\0junk"), NULL,
					"ö"},
			{EM_LITERAL("<?xml version='1.0' encoding='UTF-16'?><a>ö</a>"),
					NULL, "ö"},
			{EM_LITERAL("<a>ö</a>"), "ISO-8859-1", "ö"},
			{EM_LITERAL("<?xml version='1.0' encoding='UTF-8'?><a>\xf6</a>"),
					NULL, "ö"},
			{EM_LITERAL(
					 "<?xml version='1.0' encoding='ISO-8859-1'?><a>\xf6</a>"),
					NULL, "ö"},
			{EM_LITERAL("<?xml version='1.0' encoding = "
						"\"iso-8859-2\"?><a>\xa3</a>"),
					NULL, "Ł"},
			{EM_LITERAL("<a>\xa3</a>"), "ISO-8859-2", "Ł"},
			{EM_LITERAL("<a>\xa3\xa3</a>"), "ISO-8859-99", "££"},
			{EM_LITERAL("<a>\xc0\xa0\x81</a>"), NULL, "À\u00a0?"},
			{EM_LITERAL("\xff\xfe<\0a\0>\0\xf6\0<\0/\0a\0>\0"), NULL, "ö"},
			{EM_LITERAL("\xfe\xff\0<\0a\0>\0\xf6\0<\0/\0a\0>\r\n"), NULL, "ö"},
			{EM_LITERAL("<\0a\0>\0\xf6\0<\0/\0a\0>\0\n"), "UTF-16", "ö"},
			{EM_LITERAL("<a> &#xf6;<!-- --><![CDATA[<]]>&amp; </a><junk"), NULL,
					"ö<&"},
	};

	for(size_t i = 0; i < EM_COUNT(cases); i++) {
		assert_true(reads(cases[i].document, cases[i].charset));
		assert_string_equal(last_text, cases[i].text);
	}
}

TEST(no_dtd_or_entity_is_read)
{
	assert_refused(em_slice("<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>"), "DTD");
	assert_refused(em_slice("<!DOCTYPE a SYSTEM 'absent.dtd'><a/>"), "DTD");
	assert_refused(em_slice("<a>&e;</a>"), "malformed");
	assert_string_equal(last_text, "");
}

TEST(a_refusal_names_the_line_and_quotes_nothing)
{
	assert_refused(em_slice("<a>\n\n<secret></a>"), "line 3");
	assert_null(strstr(error.text, "secret"));
	assert_refused(em_slice("<a><b>1</b>"), "XML");
	assert_refused(em_slice("Bad Gateway"), "not XML");
	assert_refused(em_slice(NULL), "empty");
}

/* A root and `depth - 1` more levels, each with that many numbered attributes.
 */
static bool reads_nest(size_t depth, const char *attribute, size_t count)
{
	em_buffer_t text = {.allocator = &em_heap};
	bool read;

	for(size_t level = 0; level < depth; level++) {
		em_buffer_printf(&text, "<a");
		for(size_t i = 0; i < count; i++)
			em_buffer_printf(&text, " %s%zu = 'urn:%zu'", attribute, i, level);
		em_buffer_printf(&text, ">");
	}
	add_repeated(&text, "</a>", depth);
	read = reads(em_buffer_text(&text), NULL);
	em_buffer_free(&text);
	return read;
}

TEST(each_limit_holds_exactly)
{
	em_buffer_t text = {.allocator = &em_heap};

	assert_true(reads_nest(EM_XML_MAX_DEPTH, "", 0));
	assert_false(reads_nest(EM_XML_MAX_DEPTH + 1, "", 0));
	assert_contains(error.text, "nested");
	assert_true(reads_nest(2, "b", EM_XML_MAX_ATTRIBUTES));
	assert_false(reads_nest(1, "b", EM_XML_MAX_ATTRIBUTES + 1));
	assert_contains(error.text, "attributes");
	assert_true(reads_nest(4, "xmlns:p", EM_XML_MAX_NAMESPACES / 4));
	assert_false(reads_nest(3, "xmlns:p", EM_XML_MAX_NAMESPACES / 3 + 1));
	assert_contains(error.text, "namespaces");
	add_repeated(&text, " ", MAX_BYTES - 4);
	add_repeated(&text, "<a/>", 1);
	assert_true(reads(em_buffer_text(&text), NULL));
	add_repeated(&text, " ", 1);
	assert_refused(em_buffer_text(&text), "over the limit of 100000");
	em_buffer_free(&text);
}

static void count_message(void *count, const char *format, ...)
{
	(void)format;
	++*(int *)count;
}

TEST(the_settings_of_other_users_of_libxml2_neither_apply_nor_change)
{
	int messages = 0;

	xmlSetGenericErrorFunc(&messages, count_message);
	xmlSubstituteEntitiesDefault(1);
	xmlKeepBlanksDefault(0);
	assert_refused(em_slice("<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>"), "DTD");
	assert_refused(em_slice("<a></b>"), "malformed");
	assert_true(reads(em_slice("<a>1<!-- --> <!-- -->2</a>"), NULL));
	assert_string_equal(last_text, "1 2");
	assert_int_equal(messages, 0);
	assert_ptr_equal(xmlGenericErrorContext, &messages);
	assert_int_equal(xmlSubstituteEntitiesDefault(0), 1);
	assert_int_equal(xmlKeepBlanksDefault(1), 0);
	xmlSetGenericErrorFunc(NULL, NULL);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
			cmocka_unit_test(encodings_are_found_however_they_are_labelled),
			cmocka_unit_test(no_dtd_or_entity_is_read),
			cmocka_unit_test(a_refusal_names_the_line_and_quotes_nothing),
			cmocka_unit_test(each_limit_holds_exactly),
			cmocka_unit_test(
					the_settings_of_other_users_of_libxml2_neither_apply_nor_change),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
