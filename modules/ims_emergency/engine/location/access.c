#include "engine/location/access.h"

#define MCC_DIGITS 3
#define MAC_DIGITS 12

/* The hex digits that follow MCC and MNC. No two layouts can have the same
 * length, so the length alone tells the layout and the MNC's size. */
static const struct {
	size_t area, cell, rest;
} layouts[] = {
		{4, 4, 0},	/* GERAN */
		{4, 7, 0},	/* UTRAN, E-UTRAN */
		{6, 7, 0},	/* E-UTRAN on a 5G core */
		{6, 9, 0},	/* NR */
		{6, 9, 11}, /* NR with a network identifier */
};

static bool take_number(
		uint64_t *value, em_slice_t *text, size_t digits, unsigned base)
{
	em_slice_t field = {text->s, digits};

	*text = em_slice_skip(*text, digits);
	return !digits || em_slice_to_uint(value, field, base);
}

static bool read_cell(em_cell_t *cell, em_slice_t text)
{
	for(size_t i = 0; i < EM_COUNT(layouts); i++) {
		size_t fixed = MCC_DIGITS + layouts[i].area + layouts[i].cell
					   + layouts[i].rest;
		uint64_t mcc = 0, mnc = 0, area = 0, id = 0, rest;

		if(text.len != fixed + 2 && text.len != fixed + 3)
			continue;
		fixed = text.len - fixed;
		/* A modem that has no cell reports zeros. */
		if(!take_number(&mcc, &text, MCC_DIGITS, 10) || mcc == 0
				|| !take_number(&mnc, &text, fixed, 10)
				|| !take_number(&area, &text, layouts[i].area, 16)
				|| !take_number(&id, &text, layouts[i].cell, 16)
				|| !take_number(&rest, &text, layouts[i].rest, 16))
			return false;
		*cell = (em_cell_t){{(uint16_t)mcc, (uint16_t)mnc}, (uint32_t)area, id};
		return true;
	}
	return false;
}

/* Takes twelve hex digits, whole or in even groups. */
static bool read_mac(char out[MAC_DIGITS + 1], em_slice_t id)
{
	size_t count = 0;

	for(size_t i = 0; i < id.len; i++) {
		char c = id.s[i];

		if(em_hex_value(c) >= 0 && count < MAC_DIGITS)
			out[count++] = em_lower(c);
		else if(!c || !strchr(":-. ", c) || count % 2)
			return false;
	}
	out[count] = '\0';
	return count == MAC_DIGITS;
}

/* ether_ntoa() and BSD's arp leave out each byte's leading zero. */
static bool read_short_mac(char out[MAC_DIGITS + 1], em_slice_t id)
{
	for(size_t count = 0; count < MAC_DIGITS; count += 2) {
		em_slice_t byte = count + 2 < MAC_DIGITS ? em_slice_cut(&id, ':') : id;
		uint64_t value;

		if(byte.len > 2 || !em_slice_to_uint(&value, byte, 16))
			return false;
		out[count] = "0123456789abcdef"[value >> 4];
		out[count + 1] = "0123456789abcdef"[value & 15];
	}
	out[MAC_DIGITS] = '\0';
	return true;
}

bool em_line_id_normalise(char out[EM_LINE_ID_SIZE], em_slice_t id)
{
	id = em_slice_trim(id);
	if(read_mac(out, id) || read_short_mac(out, id)) {
		if(strspn(out, "0") == MAC_DIGITS)
			out[0] = '\0';
	} else if(em_slice_copy(out, EM_LINE_ID_SIZE, id) && strlen(out) < id.len) {
		out[0] = '\0';
	}
	return out[0] != '\0';
}

static void read_line(char out[EM_LINE_ID_SIZE], em_slice_t value)
{
	char plain[EM_LINE_ID_SIZE];
	size_t len = 0;

	for(size_t i = 0; i < value.len; i++) {
		if(len == sizeof(plain))
			return;
		/* A quoted pair, RFC 3261 25.1. */
		i += value.s[i] == '\\' && i + 1 < value.len;
		plain[len++] = value.s[i];
	}
	em_line_id_normalise(out, (em_slice_t){plain, len});
}

static bool names_line(em_slice_t name)
{
	return em_slice_is(name, "i-wlan-node-id")
		   || em_slice_is(name, "dsl-location")
		   || em_slice_is(name, "eth-location")
		   || em_slice_is(name, "fiber-location");
}

static void read_parameter(em_access_entry_t *entry, const em_param_t *param)
{
	em_slice_t value = em_slice_trim(param->value);

	if(em_slice_is(param->name, "utran-cell-id-3gpp")
			|| em_slice_is(param->name, "cgi-3gpp")) {
		entry->has_cell = entry->has_cell || read_cell(&entry->cell, value);
	} else if(names_line(param->name)) {
		if(!entry->line[0])
			read_line(entry->line, value);
	} else if(em_slice_is(param->name, "country")) {
		entry->country = value;
	} else if(em_slice_is(param->name, "network-provided")) {
		if(entry->origin == EM_ACCESS_HANDSET)
			entry->origin = EM_ACCESS_NETWORK;
	} else if(!entry->type.len && param->name.len == param->whole.len) {
		entry->type = param->name;
	}
}

/* When the list is full, the least trusted entry makes room. */
static void insert(em_access_t *access, const em_access_entry_t *entry)
{
	size_t place = access->count;

	while(place && access->entries[place - 1].origin > entry->origin)
		place--;
	if(place == EM_ACCESS_MAX_ENTRIES)
		return;
	access->count += access->count < EM_ACCESS_MAX_ENTRIES;
	memmove(&access->entries[place] + 1, &access->entries[place],
			(access->count - place - 1) * sizeof(*entry));
	access->entries[place] = *entry;
}

static void read_list(
		em_access_t *access, em_slice_t list, em_access_origin_t origin)
{
	em_slice_t value;

	while(em_list_next(&value, &list, ',')) {
		em_access_entry_t entry = {.origin = origin};
		em_param_t param;

		while(em_param_next(&param, &value))
			read_parameter(&entry, &param);
		if(entry.type.len || entry.has_cell || entry.line[0]
				|| entry.country.len)
			insert(access, &entry);
	}
}

void em_access_add(em_access_t *access, const em_header_t *header)
{
	if(em_slice_is(header->name, "P-Access-Network-Info"))
		read_list(access, header->value, EM_ACCESS_HANDSET);
	else if(em_slice_is(header->name, "Cellular-Network-Info")
			|| em_slice_is(header->name, "P-Cellular-Network-Info"))
		read_list(access, header->value, EM_ACCESS_LAST_CELL);
}

void em_access_read(em_access_t *access, em_slice_t headers)
{
	em_header_t header;

	access->count = 0;
	while(em_header_next(&header, &headers))
		em_access_add(access, &header);
}
