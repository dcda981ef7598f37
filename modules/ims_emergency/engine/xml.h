/* The one XML reader: libxml2's SAX2 parser with no DTD, entity or network
 * access, and with limits that bound its work. It changes none of libxml2's
 * global settings, which other Kamailio modules rely on. */
#ifndef EM_XML_H
#define EM_XML_H

#include "engine/buffer.h"
#include "engine/error.h"

#define EM_XML_MAX_DEPTH 32
#define EM_XML_MAX_ATTRIBUTES 64  /* of one element */
#define EM_XML_MAX_NAMESPACES 128 /* in scope at once */

typedef struct em_xml_element {
	const char *space; /* the namespace; "" if it has none */
	const char *name;  /* without a prefix */
	size_t depth;	   /* 1 for the root */
	size_t attribute_count;
	const unsigned char **attributes; /* for em_xml_attribute() */
} em_xml_element_t;

typedef struct em_xml_handler {
	size_t max_bytes;
	/* Returns whether close() wants this element's text. */
	bool (*open)(void *context, const em_xml_element_t *element);
	/* text is trimmed UTF-8, and empty if the element has children. */
	void (*close)(void *context, size_t depth, em_slice_t text);
} em_xml_handler_t;

/* libxml2's allocator, for what a handler collects. */
extern const em_allocator_t em_xml_memory;

/* False unless the document is well-formed up to the end of its root. charset
 * may be empty. The error never quotes the document. */
bool em_xml_read(em_slice_t document, em_slice_t charset,
		const em_xml_handler_t *handler, void *context, em_error_t *error);

/* The trimmed value of an attribute, by local name; empty if it is absent. */
em_slice_t em_xml_attribute(const em_xml_element_t *element, const char *name);

/* Writes <name>text</name>. text must be UTF-8. */
void em_xml_add_element(em_buffer_t *buffer, const char *name, em_slice_t text);

#endif
