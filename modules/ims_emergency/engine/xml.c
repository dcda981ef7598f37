#include "engine/xml.h"

#include <libxml/parser.h>

#include "engine/xml_encoding.h"

/* libxml2 reads on after an error, so it is fed a little at a time. */
#define CHUNK_BYTES 4096
/* An undeclared prefix and the like are survivable, but each costs time. */
#define MAX_COMPLAINTS 64

#if LIBXML_VERSION >= 21200
typedef const xmlError complaint_t;
#else
typedef xmlError complaint_t;
#endif

typedef struct reader {
	const em_xml_handler_t *handler;
	void *context;
	em_error_t *error;
	xmlParserCtxtPtr parser;
	size_t depth;
	size_t namespaces[EM_XML_MAX_DEPTH + 1]; /* in scope, by depth */
	size_t complaints;
	em_buffer_t text;
	bool wants_text;
	bool failed;
	bool finished;
} reader_t;

static void *resize(void *context, void *block, size_t size)
{
	(void)context;
	if(size)
		return block ? xmlRealloc(block, size) : xmlMalloc(size);
	xmlFree(block);
	return NULL;
}

const em_allocator_t em_xml_memory = {resize, NULL};

static void note_failure(reader_t *reader, const char *cause)
{
	if(!reader->failed && !reader->finished) {
		reader->failed = true;
		em_fail(reader->error, "%s", cause);
	}
}

static void refuse(reader_t *reader, const char *cause)
{
	note_failure(reader, cause);
	xmlStopParser(reader->parser);
}

/* libxml2's own message is left out, because it quotes the document. */
static void on_complaint(void *context, complaint_t *complaint)
{
	reader_t *reader = context;
	char cause[64];

	if(complaint->code == XML_ERR_NO_MEMORY) {
		note_failure(reader, "out of memory");
	} else if(complaint->level == XML_ERR_FATAL
			  || ++reader->complaints > MAX_COMPLAINTS) {
		snprintf(cause, sizeof(cause), "malformed XML near line %d",
				complaint->line);
		note_failure(reader, cause);
	}
}

static void on_doctype(void *context, const xmlChar *name,
		const xmlChar *public_id, const xmlChar *system_id)
{
	(void)name, (void)public_id, (void)system_id;
	refuse(context, "XML with a DTD is not read");
}

static void on_open(void *context, const xmlChar *name, const xmlChar *prefix,
		const xmlChar *space, int namespace_count, const xmlChar **namespaces,
		int attribute_count, int defaulted, const xmlChar **attributes)
{
	reader_t *reader = context;
	size_t in_scope =
			reader->namespaces[reader->depth] + (size_t)namespace_count;
	em_xml_element_t element = {space ? (const char *)space : "",
			(const char *)name, reader->depth + 1, (size_t)attribute_count,
			attributes};

	(void)prefix, (void)namespaces, (void)defaulted;
	if(reader->failed) {
		xmlStopParser(reader->parser);
	} else if(element.depth > EM_XML_MAX_DEPTH) {
		refuse(reader, "XML is nested too deeply");
	} else if(in_scope > EM_XML_MAX_NAMESPACES) {
		refuse(reader, "XML declares too many namespaces");
	} else {
		reader->namespaces[++reader->depth] = in_scope;
		reader->text.len = 0;
		reader->wants_text = reader->handler->open(reader->context, &element);
	}
}

static void on_text(void *context, const xmlChar *text, int len)
{
	reader_t *reader = context;

	if(reader->wants_text)
		em_buffer_add(
				&reader->text, (em_slice_t){(const char *)text, (size_t)len});
}

static void on_close(void *context, const xmlChar *name, const xmlChar *prefix,
		const xmlChar *space)
{
	reader_t *reader = context;

	(void)name, (void)prefix, (void)space;
	if(reader->text.failed)
		note_failure(reader, "out of memory");
	if(reader->failed || reader->finished)
		return;
	reader->handler->close(reader->context, reader->depth--,
			em_slice_trim(em_buffer_text(&reader->text)));
	reader->text.len = 0;
	reader->wants_text = false;
	/* Whatever trails the root is no reason to lose a location. */
	reader->finished = reader->depth == 0;
	if(reader->finished)
		xmlStopParser(reader->parser);
}

/* libxml2 compares an element's attributes pairwise before any handler runs,
 * so they are counted first. No attribute can hold a '<'. */
static bool has_crowded_element(em_slice_t text)
{
	size_t count = 0;

	while(text.len) {
		em_slice_t passed = em_slice_cut(&text, '=');

		if(memchr(passed.s, '<', passed.len))
			count = 0;
		while(text.len && em_is_space(text.s[0]))
			text = em_slice_skip(text, 1);
		if(text.len && (text.s[0] == '"' || text.s[0] == '\'')
				&& ++count > EM_XML_MAX_ATTRIBUTES)
			return true;
	}
	return false;
}

static void parse(reader_t *reader, em_slice_t text)
{
	xmlSAXHandler sax = {.initialized = XML_SAX2_MAGIC,
			.internalSubset = on_doctype,
			.startElementNs = on_open,
			.endElementNs = on_close,
			.characters = on_text,
			.ignorableWhitespace = on_text,
			.cdataBlock = on_text,
			.serror = on_complaint};

	reader->parser = xmlCreatePushParserCtxt(&sax, reader, NULL, 0, NULL);
	if(!reader->parser) {
		note_failure(reader, "out of memory");
		return;
	}
	xmlCtxtUseOptions(reader->parser, XML_PARSE_NONET | XML_PARSE_IGNORE_ENC);
	while(text.len && !reader->failed && !reader->finished) {
		size_t len = text.len < CHUNK_BYTES ? text.len : CHUNK_BYTES;

		xmlParseChunk(reader->parser, text.s, (int)len, len == text.len);
		text = em_slice_skip(text, len);
	}
	note_failure(reader, "the XML ends early");
	xmlFreeDoc(reader->parser->myDoc);
	xmlFreeParserCtxt(reader->parser);
}

bool em_xml_read(em_slice_t document, em_slice_t charset,
		const em_xml_handler_t *handler, void *context, em_error_t *error)
{
	em_buffer_t converted = {.allocator = &em_xml_memory};
	reader_t reader = {.handler = handler,
			.context = context,
			.error = error,
			.text.allocator = &em_xml_memory};

	if(document.len > handler->max_bytes)
		return em_fail(error, "XML of %zu bytes is over the limit of %zu",
				document.len, handler->max_bytes);
	if(!em_xml_decode(&document, charset, &converted))
		note_failure(&reader,
				converted.failed ? "out of memory"
								 : "the XML's encoding cannot be converted");
	else if(!em_slice_starts(em_slice_trim(document), "<"))
		note_failure(&reader, document.len ? "not XML" : "empty document");
	else if(has_crowded_element(document))
		note_failure(&reader, "an XML element has too many attributes");
	else
		parse(&reader, document);
	em_buffer_free(&reader.text);
	em_buffer_free(&converted);
	return reader.finished;
}

em_slice_t em_xml_attribute(const em_xml_element_t *element, const char *name)
{
	/* SAX2 gives five pointers each: name, prefix, namespace, value, end. */
	for(size_t i = 0; i < element->attribute_count; i++) {
		const char **fields = (const char **)element->attributes + 5 * i;

		if(fields[3] && strcmp(fields[0], name) == 0)
			return em_slice_trim(em_slice_between(fields[3], fields[4]));
	}
	return (em_slice_t){NULL, 0};
}

void em_xml_add_element(em_buffer_t *buffer, const char *name, em_slice_t text)
{
	em_buffer_printf(buffer, "<%s>", name);
	for(size_t i = 0; i < text.len; i++) {
		char c = text.s[i];

		if(c == '<' || c == '>' || c == '&')
			em_buffer_printf(buffer, "&#%d;", c);
		else
			em_buffer_add(
					buffer, (em_slice_t){(unsigned char)c < ' ' ? " " : &c, 1});
	}
	em_buffer_printf(buffer, "</%s>", name);
}
