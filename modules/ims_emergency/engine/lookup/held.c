#include "engine/lookup/held.h"

#include "engine/xml.h"

#define NAMESPACE "urn:ietf:params:xml:ns:geopriv:held"

em_slice_t em_held_request(void)
{
	return EM_LITERAL("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
					  "<locationRequest xmlns=\"" NAMESPACE
					  "\" responseTime=\"emergencyRouting\">"
					  "<locationType exact=\"false\">geodetic civic"
					  "</locationType></locationRequest>\n");
}

static bool note_error_code(void *error, const em_xml_element_t *element)
{
	if(element->depth == 1 && strcmp(element->name, "error") == 0
			&& strcmp(element->space, NAMESPACE) == 0)
		em_fail(error, "the server answered %.*s",
				EM_FMT(em_xml_attribute(element, "code")));
	return false;
}

static void ignore(void *context, size_t depth, em_slice_t text)
{
	(void)context, (void)depth, (void)text;
}

bool em_held_read(em_position_t *position, em_slice_t document,
		em_slice_t charset, em_error_t *error)
{
	static const em_xml_handler_t handler = {
			EM_PIDF_MAX_BYTES, note_error_code, ignore};

	if(em_pidf_read(position, document, charset, error))
		return true;
	em_xml_read(document, charset, &handler, error, NULL);
	return false;
}
