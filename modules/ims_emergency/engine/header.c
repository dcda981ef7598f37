#include "engine/header.h"

/* Takes one line, with its line end, off *text. */
static em_slice_t next_line(em_slice_t *text)
{
	em_slice_t line = *text;

	em_slice_cut(text, '\n');
	line.len -= text->len;
	return line;
}

em_message_t em_message_split(em_slice_t bytes)
{
	em_slice_t rest = bytes;

	while(rest.len) {
		em_slice_t line = next_line(&rest);

		if(em_slice_is(line, "\r\n") || em_slice_is(line, "\n"))
			return (em_message_t){em_slice_between(bytes.s, line.s), rest};
	}
	return (em_message_t){bytes, rest};
}

bool em_header_next(em_header_t *header, em_slice_t *headers)
{
	while(headers->len) {
		em_slice_t whole = next_line(headers), value, name;

		while(headers->len && (headers->s[0] == ' ' || headers->s[0] == '\t'))
			whole.len += next_line(headers).len;
		value = whole;
		name = em_slice_cut(&value, ':');
		if(name.len == whole.len)
			continue;
		*header =
				(em_header_t){em_slice_trim(name), em_slice_trim(value), whole};
		return true;
	}
	return false;
}

bool em_header_is(const em_header_t *header, const char *name)
{
	static const char *const long_forms['z' + 1] = {['c'] = "Content-Type",
			['e'] = "Content-Encoding",
			['f'] = "From",
			['i'] = "Call-ID",
			['k'] = "Supported",
			['l'] = "Content-Length",
			['m'] = "Contact",
			['t'] = "To",
			['v'] = "Via",
			['x'] = "Session-Expires",
			['y'] = "Identity"};
	unsigned char letter;

	if(header->name.len != 1)
		return em_slice_is(header->name, name);
	letter = (unsigned char)em_lower(header->name.s[0]);
	return letter < EM_COUNT(long_forms)
		   && em_slice_is(em_slice(long_forms[letter]), name);
}

/* Most lines can be passed over by their first two bytes. */
static bool may_be(em_slice_t line, const char *name)
{
	if(line.len < 2 || em_is_space(line.s[0]))
		return false;
	return line.s[1] == ':' || em_is_space(line.s[1])
		   || (em_lower(line.s[0]) == em_lower(name[0])
				   && em_lower(line.s[1]) == em_lower(name[1]));
}

bool em_header_find(em_header_t *header, em_slice_t *headers, const char *name)
{
	while(headers->len) {
		if(!may_be(*headers, name))
			em_slice_cut(headers, '\n');
		else if(em_header_next(header, headers) && em_header_is(header, name))
			return true;
	}
	return false;
}

em_slice_t em_header_value(em_slice_t headers, const char *name)
{
	em_header_t header;

	return em_header_find(&header, &headers, name) ? header.value
												   : (em_slice_t){NULL, 0};
}

bool em_values_next(em_slice_t *value, em_values_t *values)
{
	em_header_t header;

	while(!em_list_next(value, &values->list, ',')) {
		if(!em_header_find(&header, &values->headers, values->name))
			return false;
		values->list = header.value;
	}
	return true;
}

/* The offset of the first wanted byte outside quotes and angle brackets, or
 * text.len. */
static size_t find_bare(em_slice_t text, char wanted)
{
	char closer = '\0';

	for(size_t i = 0; i < text.len; i++) {
		char c = text.s[i];

		if(closer == '"' && c == '\\')
			i++;
		else if(closer)
			closer = (char)(c == closer ? '\0' : closer);
		else if(c == wanted)
			return i;
		else if(c == '"' || c == '<')
			closer = c == '"' ? '"' : '>';
	}
	return text.len;
}

bool em_list_next(em_slice_t *item, em_slice_t *list, char separator)
{
	while(list->len) {
		size_t len = find_bare(*list, separator);
		em_slice_t found = em_slice_trim((em_slice_t){list->s, len});

		*list = em_slice_skip(*list, len + 1);
		if(found.len) {
			*item = found;
			return true;
		}
	}
	return false;
}

bool em_param_next(em_param_t *param, em_slice_t *params)
{
	em_slice_t value;

	if(!em_list_next(&value, params, ';'))
		return false;
	param->whole = value;
	param->name = em_slice_trim(em_slice_cut(&value, '='));
	value = em_slice_trim(value);
	if(value.len >= 2 && value.s[0] == '"' && value.s[value.len - 1] == '"')
		value = (em_slice_t){value.s + 1, value.len - 2};
	param->value = value;
	return true;
}

bool em_param_find(em_slice_t *value, em_slice_t params, const char *name)
{
	em_param_t param;

	while(em_param_next(&param, &params)) {
		if(!em_slice_is(param.name, name))
			continue;
		if(value)
			*value = param.value;
		return true;
	}
	return false;
}

bool em_address_parse(em_address_t *address, em_slice_t value)
{
	size_t open = find_bare(value, '<');
	/* Behind a bare URI, a bracket belongs to one of its parameters. */
	bool bracketed =
			open < value.len
			&& (find_bare(value, ':') > open || find_bare(value, ';') > open);
	em_slice_t rest = bracketed ? em_slice_skip(value, open + 1) : value;
	size_t available = rest.len;
	em_slice_t uri = em_slice_cut(&rest, bracketed ? '>' : ';');

	if(bracketed && uri.len == available)
		return false;
	uri = em_slice_trim(uri);
	if(!uri.len || !memchr(uri.s, ':', uri.len))
		return false;
	*address = (em_address_t){uri, rest};
	return true;
}
