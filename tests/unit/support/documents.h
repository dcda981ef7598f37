/* What the tests of the XML readers share. */
#ifndef EM_DOCUMENTS_H
#define EM_DOCUMENTS_H

#include <stdio.h>

#include "engine/buffer.h"
#include "support/testing.h"

#define PIDF_START                                       \
	"<presence xmlns='urn:ietf:params:xml:ns:pidf' "     \
	"xmlns:dm='urn:ietf:params:xml:ns:pidf:data-model' " \
	"xmlns:gp='urn:ietf:params:xml:ns:pidf:geopriv10' "  \
	"xmlns:gml='http://www.opengis.net/gml' "            \
	"xmlns:gs='http://www.opengis.net/pidflo/1.0'>"
#define OWNED_BY(owner, location)                        \
	"<" owner "><gp:geopriv><gp:location-info>" location \
	"</gp:location-info></gp:geopriv></" owner ">"
#define PRESENCE(content) PIDF_START content "</presence>"
#define PIDF(location) PRESENCE(OWNED_BY("dm:device", location))
#define POS(position) "<gml:pos>" position "</gml:pos>"
#define POINT(position) "<gml:Point>" POS(position) "</gml:Point>"
#define CIVIC(fields)                                                 \
	"<civicAddress "                                                  \
	"xmlns='urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr'>" fields \
	"</civicAddress>"

#define assert_about(actual, expected, tolerance)                       \
	do {                                                                \
		double found_ = (actual), wanted_ = (expected);                 \
		if(!(found_ >= wanted_ - (tolerance)                            \
				   && found_ <= wanted_ + (tolerance)))                 \
			fail_msg("%s is %.9g, not %.9g", #actual, found_, wanted_); \
	} while(0)

void add_repeated(em_buffer_t *buffer, const char *text, size_t count);

/* A file of the public data in CORPUS. It lasts until the next call. */
em_slice_t corpus_document(const char *path);

/* As fail_each_allocation(), for what work gets from libxml2. */
void fail_each_xml_allocation(void (*work)(void *context), void *context);

/* Runs work, and returns the most that it held of libxml2's memory. */
size_t xml_peak_bytes(void (*work)(void *context), void *context);

#endif
