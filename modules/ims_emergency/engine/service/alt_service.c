#include "engine/service/alt_service.h"

#include <libxml/chvalid.h>
#include <libxml/xmlwriter.h>

static int utf8_length(int character)
{
	return 1 + (character > 0x7f) + (character > 0x7ff) + (character > 0xffff);
}

bool em_alt_service_is_reason(em_slice_t reason)
{
	if(reason.len > EM_REASON_MAX_LEN)
		return false;
	while(reason.len) {
		int len = (int)reason.len;
		int character = xmlGetUTF8Char((const xmlChar *)reason.s, &len);

		/* libxml2 lets overlong forms and stray continuation bytes pass. */
		if(!xmlIsCharQ(character) || len != utf8_length(character)
				|| (reason.s[0] & 0xc0) == 0x80)
			return false;
		reason = em_slice_skip(reason, (size_t)len);
	}
	return true;
}

bool em_alt_service_is_action(em_slice_t action)
{
	return !action.len || em_slice_equal(action, EM_LITERAL(EM_ACTION_REGISTER))
		   || em_slice_equal(action, EM_LITERAL(EM_ACTION_ANONYMOUS));
}

static bool write_element(xmlTextWriter *xml, const char *name, em_slice_t text)
{
	return xmlTextWriterWriteFormatElement(
				   xml, BAD_CAST name, "%.*s", EM_FMT(text))
		   >= 0;
}

/* No indentation: handsets compare the type's text as it stands. */
static bool write_document(
		xmlTextWriter *xml, em_slice_t reason, em_slice_t action)
{
	return xmlTextWriterStartDocument(xml, NULL, "UTF-8", NULL) >= 0
		   && xmlTextWriterStartElement(xml, BAD_CAST "ims-3gpp") >= 0
		   && xmlTextWriterWriteAttribute(xml, BAD_CAST "version", BAD_CAST "1")
					  >= 0
		   && xmlTextWriterStartElement(xml, BAD_CAST "alternative-service")
					  >= 0
		   && write_element(xml, "type", EM_LITERAL("emergency"))
		   && write_element(xml, "reason", reason)
		   && (!action.len || write_element(xml, "action", action))
		   && xmlTextWriterEndDocument(xml) >= 0;
}

static int collect(void *body, const char *bytes, int len)
{
	em_buffer_add(body, (em_slice_t){bytes, (size_t)len});
	return len;
}

bool em_alt_service_write(
		em_buffer_t *body, em_slice_t reason, em_slice_t action)
{
	xmlOutputBuffer *output;
	xmlTextWriter *xml;
	bool written;

	if(!em_alt_service_is_reason(reason) || !em_alt_service_is_action(action))
		return false;
	output = xmlOutputBufferCreateIO(collect, NULL, body, NULL);
	xml = output ? xmlNewTextWriter(output) : NULL;
	if(!xml) {
		xmlOutputBufferClose(output);
		return false;
	}
	written = write_document(xml, em_slice_trim(reason), action);
	xmlFreeTextWriter(xml);
	return written && !body->failed;
}
