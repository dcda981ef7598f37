#include "engine/service/numbers.h"

#include "engine/hot.h"
#include "engine/service/urn.h"
#include "engine/service/world_table.h"

/* TS 22.101 10.1.1: every handset treats these as emergency numbers. */
static const em_number_t everywhere[] = {
		{EM_COUNTRY_NONE, "112", EM_SERVICE_SOS},
		{EM_COUNTRY_NONE, "911", EM_SERVICE_SOS}};
static const em_number_list_t universal = {everywhere, EM_COUNT(everywhere)};

int em_number_compare(const void *a, const void *b)
{
	const em_number_t *left = a, *right = b;
	int order = strcmp(left->digits, right->digits);

	return order ? order : left->country - right->country;
}

/* It makes no call, since every request passes here. */
static inline bool take_scheme(em_slice_t *uri, const char *scheme)
{
	size_t len = 0;

	for(; scheme[len]; len++)
		if(len == uri->len || em_lower(uri->s[len]) != scheme[len])
			return false;
	*uri = em_slice_skip(*uri, len);
	return true;
}

/* What a URI dials, up to its parameters; empty if it has no user part. */
static em_slice_t dialled_part(em_slice_t uri)
{
	const char *at;

	if(take_scheme(&uri, "tel:"))
		return uri;
	if(!take_scheme(&uri, "sip:") && !take_scheme(&uri, "sips:"))
		return (em_slice_t){NULL, 0};
	/* A name or a global number needs no closer look. */
	if(!uri.len || uri.s[0] == '+' || uri.s[0] > '9')
		return (em_slice_t){NULL, 0};
	at = memchr(uri.s, '@', uri.len);
	if(at)
		return em_slice_between(uri.s, at);
	/* "sip:112" lacks its host, but "sip:1.1.2" might be one. */
	uri = em_slice_cut(&uri, ';');
	return memchr(uri.s, '.', uri.len) ? (em_slice_t){NULL, 0} : uri;
}

/* Takes one character off *text, decoding %XX. */
static char next_character(em_slice_t *text)
{
	const char *s = text->s;
	bool is_escape = s[0] == '%' && text->len >= 3 && em_hex_value(s[1]) >= 0
					 && em_hex_value(s[2]) >= 0;

	*text = em_slice_skip(*text, is_escape ? 3 : 1);
	return (char)(is_escape ? em_hex_value(s[1]) * 16 + em_hex_value(s[2])
							: s[0]);
}

EM_HOT bool em_number_from_uri(char digits[EM_NUMBER_SIZE], em_slice_t uri)
{
	em_slice_t text = dialled_part(uri);
	size_t len = 0;

	while(text.len) {
		char c = next_character(&text);

		if(c == ';')
			break;
		if(em_is_digit(c) && len + 1 < EM_NUMBER_SIZE)
			digits[len++] = c;
		else if(c != '-' && c != '.' && c != '(' && c != ')' && c != ' ')
			return false;
	}
	digits[len] = '\0';
	return len > 0;
}

/* Inline, since most comparisons end at the first or second digit. */
static inline int compare_digits(const char *a, const char *b)
{
	while(*a && *a == *b)
		a++, b++;
	return *a - *b;
}

/* EM_COUNTRY_NONE finds the row of any country. */
static const em_number_t *find(
		em_number_list_t list, const char *digits, em_country_t country)
{
	size_t low = 0, high = list.count;

	while(low < high) {
		size_t middle = low + (high - low) / 2;
		const em_number_t *row = &list.numbers[middle];
		int order = compare_digits(row->digits, digits);

		if(!order && country)
			order = row->country - country;
		if(!order)
			return row;
		if(order < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return NULL;
}

bool em_number_is_candidate(const char *digits, em_number_list_t own)
{
	return find(em_world_numbers, digits, EM_COUNTRY_NONE)
		   || find(own, digits, EM_COUNTRY_NONE);
}

static const char *urn_in(
		em_country_t country, const char *digits, em_number_list_t own)
{
	const em_number_t *row = find(own, digits, country);

	if(!row)
		row = find(em_world_numbers, digits, country);
	if(!row)
		row = find(universal, digits, EM_COUNTRY_NONE);
	return row ? row->urn : NULL;
}

const char *em_number_lookup(const char *digits,
		const em_countries_t *countries, em_number_list_t own)
{
	const char *urn = NULL;

	for(size_t i = 0; i < countries->count && !urn; i++)
		urn = urn_in(countries->items[i], digits, own);
	return urn;
}

/* The lowest digits of the country's rows in *list that sort after `after`, or
 * NULL. It moves *list on to that row. */
static const char *next_digits(
		em_number_list_t *list, em_country_t country, const char *after)
{
	for(; list->count; list->numbers++, list->count--) {
		const em_number_t *row = list->numbers;

		if((!row->country || row->country == country)
				&& strcmp(row->digits, after) > 0)
			return row->digits;
	}
	return NULL;
}

void em_numbers_visit(em_country_t country, em_number_list_t own,
		em_number_visitor_t visit, void *context)
{
	em_number_list_t lists[] = {own, em_world_numbers, universal};
	em_number_t number = {.country = country};

	for(;;) {
		const char *lowest = NULL;

		for(size_t i = 0; i < EM_COUNT(lists); i++) {
			const char *digits = next_digits(&lists[i], country, number.digits);

			if(digits && (!lowest || strcmp(digits, lowest) < 0))
				lowest = digits;
		}
		if(!lowest)
			return;
		em_slice_copy(number.digits, sizeof(number.digits), em_slice(lowest));
		number.urn = urn_in(country, lowest, own);
		if(number.urn)
			visit(&number, !find(own, lowest, country), context);
	}
}

typedef struct search {
	const char *urn;
	em_number_t best;
	int best_rank;
} search_t;

/* Any handset knows 112 and 911; the second is the usual one in the Americas.
 * After those come the operator's own rows, then numbers of three digits, since
 * shorter ones beside them are relics. */
static int rank_of(const em_number_t *number, bool is_built_in)
{
	if(!strcmp(number->digits, "112"))
		return 5;
	if(!strcmp(number->digits, "911"))
		return em_country_is_american(number->country) ? 6 : 4;
	return is_built_in ? 1 + (strlen(number->digits) == 3) : 3;
}

static void consider(const em_number_t *number, bool is_built_in, void *context)
{
	search_t *search = context;
	int rank =
			strcmp(number->urn, search->urn) ? 0 : rank_of(number, is_built_in);

	if(rank > search->best_rank) {
		search->best = *number;
		search->best_rank = rank;
	}
}

bool em_number_of_service(char digits[EM_NUMBER_SIZE], const char *urn,
		em_country_t country, em_number_list_t own)
{
	search_t search = {.urn = urn};

	em_numbers_visit(country, own, consider, &search);
	if(search.best_rank)
		memcpy(digits, search.best.digits, EM_NUMBER_SIZE);
	return search.best_rank > 0;
}
