/* Turns an XML document into UTF-8 before libxml2 sees it, since peers label
 * theirs wrongly and the limits are checked on the bytes. */
#ifndef EM_XML_ENCODING_H
#define EM_XML_ENCODING_H

#include "engine/buffer.h"

/* Leaves *document without its byte-order mark, XML declaration and padding.
 * It points into *converted if it was not UTF-8. False if it cannot be
 * converted. */
bool em_xml_decode(
		em_slice_t *document, em_slice_t charset, em_buffer_t *converted);

#endif
