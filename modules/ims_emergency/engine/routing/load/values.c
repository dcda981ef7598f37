#include "engine/routing/load/values.h"

#include <math.h>

#define MOST_SERVICES 256

bool em_read_service(em_text_t *service, em_loader_t *loader, em_slice_t text)
{
	em_service_t parsed;
	em_symbol_t *symbol;
	em_text_t *listed;

	if(!em_service_from_name(&parsed, text))
		return em_load_error(loader,
				"service \"%.*s\" is no sos service, such as sos or sos.fire",
				EM_QUOTE(text));
	symbol = em_load_symbol(loader, em_slice(parsed.urn));
	if(!symbol)
		return false;
	if(!symbol->is_service) {
		if(loader->tables[EM_TABLE_SERVICES].count == MOST_SERVICES)
			return em_load_error(
					loader, "more than %d services", MOST_SERVICES);
		listed = em_load_add(loader, EM_TABLE_SERVICES);
		if(!listed)
			return false;
		*listed = symbol->text;
		symbol->is_service = true;
	}
	*service = symbol->text;
	return true;
}

bool em_read_country(
		em_country_t *country, em_loader_t *loader, em_slice_t text)
{
	return em_country_parse(country, text)
		   || em_load_error(loader,
				   "country \"%.*s\" is no ISO 3166 code of two letters",
				   EM_QUOTE(text));
}

static bool to_decimal(double *value, em_slice_t text)
{
	static const char minus_sign[] = "\xe2\x88\x92";
	size_t skipped = em_slice_starts(text, minus_sign) ? strlen(minus_sign) : 0;
	char copy[64] = "-", *comma;

	if(!em_slice_copy(copy + 1, sizeof(copy) - 1, em_slice_skip(text, skipped)))
		return false;
	comma = strchr(copy, ',');
	if(comma)
		*comma = '.';
	return em_slice_to_double(value, em_slice(copy + !skipped));
}

bool em_check_not_rounded(
		em_loader_t *loader, const char *column, em_slice_t text)
{
	double value;

	if(!text.len || !memchr(text.s, '+', text.len) || text.s[0] == '+'
			|| !to_decimal(&value, text))
		return true;
	return em_load_error(loader,
			"%s \"%.*s\" was rounded by a spreadsheet; format the column as"
			" text and enter it again",
			column, EM_QUOTE(text));
}

em_slice_t em_whole_part(em_slice_t text)
{
	em_slice_t fraction = text;

	while(fraction.len && em_is_digit(fraction.s[0]))
		fraction = em_slice_skip(fraction, 1);
	if(em_slice_is(fraction, ".0") || em_slice_is(fraction, ",0"))
		text.len -= text.len > fraction.len ? fraction.len : 0;
	return text;
}

bool em_read_id(uint64_t *id, em_loader_t *loader, const char *column,
		em_slice_t text, uint64_t highest)
{
	uint64_t value;

	if(!em_slice_to_uint(&value, em_whole_part(text), 10))
		return em_check_not_rounded(loader, column, text)
			   && em_load_error(loader,
					   "%s \"%.*s\" is not a decimal id: digits only, with no"
					   " separators",
					   column, EM_QUOTE(text));
	if(value > highest)
		return em_load_error(loader, "%s %.*s is above %llu", column,
				EM_QUOTE(text), (unsigned long long)highest);
	*id = value;
	return true;
}

bool em_read_decimal(
		double *value, em_loader_t *loader, const char *column, em_slice_t text)
{
	return to_decimal(value, text)
		   || em_load_error(loader, "%s \"%.*s\" is not a decimal number",
				   column, EM_QUOTE(text));
}

bool em_check_position(em_loader_t *loader, em_point_t position)
{
	/* Reprojection leaves values such as 180.00000000000006. */
	double lon = fabs(position.lon) - 1e-6, lat = fabs(position.lat) - 1e-6;
	const char *advice = "they look projected; convert them to WGS 84 degrees";

	if(lon <= 180 && lat <= 90)
		return true;
	if(lon <= 90 && lat <= 180)
		advice = "latitude and longitude look swapped";
	else if(lon <= 360 && lat <= 90)
		advice = "longitudes run from -180 to 180";
	return em_load_error(loader,
			"longitude %.10g and latitude %.10g are out of range: %s",
			position.lon, position.lat, advice);
}

/* Takes exactly that many digits, then one of the separators if it follows. */
static bool take_digits(
		int *value, em_slice_t *text, size_t count, const char *separators)
{
	uint64_t digits;

	if(text->len < count
			|| !em_slice_to_uint(&digits, (em_slice_t){text->s, count}, 10))
		return false;
	*value = (int)digits;
	*text = em_slice_skip(*text, count);
	if(text->len && strchr(separators, text->s[0]))
		*text = em_slice_skip(*text, 1);
	return true;
}

static bool take_zone(int *seconds, em_slice_t text)
{
	int hours, minutes = 0, sign;

	*seconds = 0;
	text = em_slice_trim(text);
	if(!text.len || em_slice_is(text, "Z") || em_slice_is(text, "UTC"))
		return true;
	sign = (text.s[0] == '+') - (text.s[0] == '-');
	text = em_slice_skip(text, 1);
	if(!sign || !take_digits(&hours, &text, 2, ":")
			|| (text.len && !take_digits(&minutes, &text, 2, "")))
		return false;
	*seconds = sign * (hours * 60 + minutes) * 60;
	return !text.len && hours < 24 && minutes < 60;
}

static bool to_time(int64_t *seconds, em_slice_t text)
{
	struct tm parts = {0};
	int zone, day, month;

	if(!take_digits(&parts.tm_year, &text, 4, "-/")
			|| !take_digits(&month, &text, 2, "-/")
			|| !take_digits(&day, &text, 2, "Tt "))
		return false;
	if(take_digits(&parts.tm_hour, &text, 2, ":")
			&& take_digits(&parts.tm_min, &text, 2, ":")
			&& take_digits(&parts.tm_sec, &text, 2, ".,"))
		while(text.len && em_is_digit(text.s[0]))
			text = em_slice_skip(text, 1);
	if(!take_zone(&zone, text) || parts.tm_hour > 23 || parts.tm_min > 59
			|| parts.tm_sec > 59)
		return false;
	parts.tm_year -= 1900;
	parts.tm_mon = month - 1;
	parts.tm_mday = day;
	*seconds = timegm(&parts) - zone;
	/* timegm() would turn 30 February into March. */
	return parts.tm_mon == month - 1 && parts.tm_mday == day;
}

/* Digits alone are 20300131, perhaps with minutes and seconds, or else
 * milliseconds. Seconds since 1970 could pass for a date and an hour. */
static bool digits_to_time(int64_t *seconds, em_slice_t text, uint64_t digits)
{
	bool has_century = em_slice_starts(text, "19") || em_slice_starts(text, "2")
					   || em_slice_starts(text, "9999");

	if(text.len == 8 || text.len == 14 || (text.len == 12 && has_century))
		return to_time(seconds, text);
	*seconds = (int64_t)(digits / 1000);
	return text.len >= 12;
}

bool em_read_time(int64_t *seconds, em_loader_t *loader, const char *name,
		em_slice_t text)
{
	uint64_t digits;
	int64_t parsed;

	if(!(em_slice_to_uint(&digits, text, 10)
					   ? digits_to_time(&parsed, text, digits)
					   : to_time(&parsed, text)))
		return em_load_error(loader,
				"%s \"%.*s\" is not a time like 2030-01-31T12:00:00Z", name,
				EM_QUOTE(text));
	*seconds = parsed;
	return true;
}
