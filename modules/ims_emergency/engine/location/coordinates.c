#include "engine/location/coordinates.h"

#include <math.h>

#define MAX_POSITION_LENGTH 256

static bool is_separator(char c)
{
	return em_is_space(c) || c == ',';
}

static bool next_word(em_slice_t *word, em_slice_t *text)
{
	size_t start = 0, end;

	while(start < text->len && is_separator(text->s[start]))
		start++;
	for(end = start; end < text->len && !is_separator(text->s[end]);)
		end++;
	if(end > start)
		*word = (em_slice_t){text->s + start, end - start};
	*text = em_slice_skip(*text, end);
	return end > start;
}

/* A handset that formats numbers in its user's locale writes "52,52 13,4".
 * Returns that with points, in copy, and any other text as it is. */
static em_slice_t with_decimal_points(
		char copy[MAX_POSITION_LENGTH], em_slice_t text)
{
	if(!text.len || memchr(text.s, '.', text.len)
			|| !em_slice_copy(copy, MAX_POSITION_LENGTH, text))
		return text;
	for(size_t i = 1; i < text.len; i++)
		if(copy[i] == ',' && em_is_digit(copy[i - 1])
				&& em_is_digit(copy[i + 1]))
			copy[i] = '.';
	return (em_slice_t){copy, text.len};
}

bool em_measure_parse(double *value, em_slice_t text)
{
	char copy[MAX_POSITION_LENGTH];

	return em_slice_to_double(value, with_decimal_points(copy, text));
}

/* hemispheres names the positive one, then the negative one. */
static bool read_degrees(
		double *degrees, em_slice_t word, const char hemispheres[2])
{
	char letter = em_lower(word.s[word.len - 1]);
	double sum = 0, part;

	if(letter != hemispheres[0] && letter != hemispheres[1])
		return em_slice_to_double(degrees, word);
	word.len--;
	for(int divisor = 1; divisor == 1 || word.len; divisor *= 60) {
		if(divisor > 3600
				|| !em_slice_to_double(&part, em_slice_cut(&word, ':'))
				|| part < 0 || (divisor > 1 && part > 60))
			return false;
		sum += part / divisor;
	}
	*degrees = letter == hemispheres[0] ? sum : -sum;
	return true;
}

static bool take_point(em_point_t *point, em_slice_t *text)
{
	em_slice_t lat, lon;

	return next_word(&lat, text) && next_word(&lon, text)
		   && read_degrees(&point->lat, lat, "ns")
		   && read_degrees(&point->lon, lon, "ew") && fabs(point->lat) <= 90
		   && fabs(point->lon) <= 180;
}

static bool read_point(em_point_t *point, em_slice_t text)
{
	em_point_t found;
	em_slice_t word;

	if(!take_point(&found, &text))
		return false;
	next_word(&word, &text); /* the height plays no part in routing */
	if(next_word(&word, &text))
		return false;
	*point = found;
	return true;
}

bool em_point_parse(em_point_t *point, em_slice_t text)
{
	char copy[MAX_POSITION_LENGTH];
	em_slice_t pointed = with_decimal_points(copy, text);

	return read_point(point, pointed)
		   || (pointed.s != text.s && read_point(point, text));
}

/* Returns how far the list strays from its first position, in degrees, or
 * infinity if it cannot be read in this dimension. ring may be NULL. */
static double read_list(em_buffer_t *ring, em_slice_t text, size_t dimension)
{
	em_point_t first = {0, 0}, point;
	em_slice_t word, rest = text;
	double spread = 0;

	for(size_t count = 0; next_word(&word, &rest); count++, rest = text) {
		if(!take_point(&point, &text)
				|| (dimension == 3 && !next_word(&word, &text)))
			return INFINITY;
		first = count ? first : point;
		spread = fmax(
				spread, fabs(point.lat - first.lat)
								+ fabs(remainder(point.lon - first.lon, 360)));
		if(ring)
			em_buffer_add(ring, (em_slice_t){(char *)&point, sizeof(point)});
	}
	return spread;
}

bool em_point_list_parse(em_buffer_t *ring, em_slice_t text, size_t dimension)
{
	/* Read in the wrong dimension, latitudes, longitudes and heights change
	 * places, and the ring sprawls. */
	size_t other = dimension == 3 ? 2 : 3;
	double spread = read_list(NULL, text, other);

	if(isfinite(spread) && 4 * spread < read_list(NULL, text, dimension))
		dimension = other;
	return isfinite(read_list(ring, text, dimension));
}
