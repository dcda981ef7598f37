#include "cli/options.h"

#include <getopt.h>
#include <math.h>
#include <stdio.h>

#include "engine/routing/load/values.h"

/* getopt_long() returns this plus the option, clear of any letter. */
#define FIRST_CODE 256
#define WIDEST_GAP 100000
#define EQUATOR 40075000

static const struct {
	const char *name, *value, *help;
} table[EM_OPTION_COUNT] = {
		{"at", "LAT,LON", "the caller's position, in decimal degrees"},
		{"access", "HEADER", "P-Access-Network-Info or its value; may repeat"},
		{"pidf", "FILE", "a PIDF-LO document; - is standard input"},
		{"invite", "FILE", "a saved SIP request; - is standard input"},
		{"service", "URN", "such as sos.fire; default: the request's, or sos"},
		{"country", "CODES", "such as DE,AT; the first wins a conflict"},
		{"output", "FILE", "also -o: the page to write; - is standard output"},
		{"json", NULL, "answer in JSON"},
		{"strict", NULL, "exit with 1 on warnings too"},
		{"time", "TIME", "for Effective and Expire, ISO 8601; default: now"},
		{"home-country", "CODES", "whose numbers a request may dial"},
		{"partner-countries", "CODES", "the same, if its country is unknown"},
		{"default-psap", "PSAP", "an id from psaps.csv, or a URI"},
		{"location-order", "LIST", "default: geodetic,civic,cell,line"},
		{"coarse-location", "METRES",
				"a vaguer one is tried last; default: 10000"},
		{"area-gap", "METRES", "an area serves this far outside; default: 500"},
		{"obey-geolocation-routing", NULL,
				"use a request's location only if it allows that"},
		{"help", NULL, "show this help"}};

void em_options_print_help(unsigned set)
{
	for(em_option_t option = 0; option < EM_OPTION_COUNT; option++) {
		char usage[40];

		snprintf(usage, sizeof(usage), "--%s %s", table[option].name,
				table[option].value ? table[option].value : "");
		if(set >> option & 1)
			printf("  %-27s %s\n", usage, table[option].help);
	}
}

static bool read_point(em_point_t *point, em_slice_t text, em_error_t *error)
{
	em_slice_t lon = text, lat = em_slice_cut(&lon, ',');

	if(!em_slice_to_double(&point->lat, em_slice_trim(lat))
			|| !em_slice_to_double(&point->lon, em_slice_trim(lon)))
		return em_fail(error,
				"\"%.*s\" is not LAT,LON in degrees, such as 53.93,11.3",
				EM_FMT(text));
	return (fabs(point->lat) <= 90 && fabs(point->lon) <= 180)
		   || em_fail(error, "\"%.*s\" is off the globe; latitude comes first",
				   EM_FMT(text));
}

/* A value may hold a colon too, but only after a semicolon. */
static bool add_access(em_buffer_t *headers, em_slice_t text, em_error_t *error)
{
	em_slice_t name = {text.s, strcspn(text.s, ":;")};
	bool has_name = text.s[name.len] == ':';

	name = em_slice_trim(name);
	if(has_name && !em_slice_is(name, "P-Access-Network-Info")
			&& !em_slice_is(name, "Cellular-Network-Info")
			&& !em_slice_is(name, "P-Cellular-Network-Info"))
		return em_fail(error,
				"\"%.*s\" is not P-Access-Network-Info or "
				"Cellular-Network-Info",
				EM_FMT(name));
	em_buffer_printf(headers, "%s%.*s\r\n",
			has_name ? "" : "P-Access-Network-Info: ",
			EM_FMT(em_slice_trim(text)));
	return true;
}

static bool read_countries(
		em_countries_t *set, em_slice_t text, em_error_t *error)
{
	em_slice_t bad = text;

	return (em_countries_parse(set, text, &bad) && set->count)
		   || em_fail(error,
				   "\"%.*s\" is not an ISO 3166 alpha-2 code, such as DE or GB",
				   EM_FMT(bad));
}

static bool read_metres(
		double *metres, em_slice_t text, unsigned most, em_error_t *error)
{
	uint64_t value;

	if(!em_slice_to_uint(&value, text, 10) || value > most)
		return em_fail(error, "\"%.*s\" is not whole metres from 0 to %u",
				EM_FMT(text), most);
	*metres = (double)value;
	return true;
}

/* By the loader's own reader, so that it means what Effective would. */
static bool read_time(int64_t *seconds, em_slice_t text, em_error_t *error)
{
	em_load_options_t silent = {.scratch = &em_cli_heap};
	em_loader_t loader;
	bool is_time;

	em_loader_init(&loader, &silent);
	loader.file = "";
	is_time = em_slice_trim(text).len > strspn(text.s, "0123456789")
			  && em_read_time(seconds, &loader, "", text);
	em_loader_free(&loader);
	return is_time
		   || em_fail(error,
				   "\"%.*s\" is not a time such as 2030-01-31 or "
				   "2030-01-31T12:00:00Z",
				   EM_FMT(text));
}

static bool read_value(em_options_t *options, em_option_t option,
		em_slice_t text, em_error_t *error)
{
	em_policy_t *policy = &options->policy;

	switch(option) {
		case EM_OPTION_AT:
			return read_point(&options->at, text, error);
		case EM_OPTION_ACCESS:
			return add_access(&options->access_headers, text, error);
		case EM_OPTION_SERVICE:
			return em_service_from_name(&options->service, text)
				   || em_fail(error,
						   "\"%s\" is no sos service, such as sos.fire",
						   text.s);
		case EM_OPTION_COUNTRY:
			return read_countries(&options->countries, text, error);
		case EM_OPTION_HOME_COUNTRY:
			return read_countries(&options->plan.home, text, error);
		case EM_OPTION_PARTNER_COUNTRIES:
			return read_countries(&options->plan.partners, text, error);
		case EM_OPTION_TIME:
			return read_time(&options->now, text, error);
		case EM_OPTION_LOCATION_ORDER:
			return em_policy_set_order(policy, text, error);
		case EM_OPTION_COARSE_LOCATION:
			return read_metres(&policy->coarse_metres, text, EQUATOR, error);
		case EM_OPTION_AREA_GAP:
			return read_metres(&policy->gap_metres, text, WIDEST_GAP, error);
		case EM_OPTION_PIDF:
			options->pidf = text.s;
			return true;
		case EM_OPTION_INVITE:
			options->invite = text.s;
			return true;
		case EM_OPTION_OUTPUT:
			options->output = text.s;
			return true;
		default:
			options->default_psap = text.s;
			return true;
	}
}

static bool take(em_options_t *options, em_option_t option, const char *value)
{
	const char *name = table[option].name;
	bool is_repeat = options->given >> option & 1;
	em_error_t error;

	options->given |= 1U << option;
	if(!table[option].value)
		return true;
	if(is_repeat && option != EM_OPTION_ACCESS)
		return em_complain("--%s is given twice", name);
	if(!value[0] || !strncmp(value, "--", 2))
		return em_complain("--%s needs %s", name, table[option].value);
	return read_value(options, option, em_slice(value), &error)
		   || em_complain("--%s: %s", name, error.text);
}

static em_option_t option_of(int code)
{
	if(code == 'o' || code == 'h')
		return code == 'o' ? EM_OPTION_OUTPUT : EM_OPTION_HELP;
	return (em_option_t)(code - FIRST_CODE);
}

static bool refuse(int code, char **argv)
{
	if(code == ':')
		return em_complain("%s needs %s", argv[optind - 1],
				table[option_of(optopt)].value);
	if(optopt >= FIRST_CODE)
		return em_complain(
				"--%s takes no value", table[option_of(optopt)].name);
	if(optopt)
		return em_complain("%s has no option -%c", argv[0], optopt);
	return em_complain("%s has no option %s", argv[0], argv[optind - 1]);
}

bool em_options_read(
		em_options_t *options, unsigned allowed, int argc, char **argv)
{
	const char *letters = allowed & EM_OPTION(OUTPUT) ? ":ho:" : ":h";
	struct option known[EM_OPTION_COUNT + 1] = {0}, *next = known;
	int code;

	*options = (em_options_t){.access_headers = EM_TEXT,
			.service = {.urn = EM_SERVICE_SOS},
			.policy = em_default_policy,
			.now = time(NULL)};
	for(int i = 0; i < EM_OPTION_COUNT; i++)
		if(allowed >> i & 1)
			*next++ = (struct option){table[i].name,
					table[i].value ? required_argument : no_argument, NULL,
					FIRST_CODE + i};
	while((code = getopt_long(argc, argv, letters, known, NULL)) != -1)
		if(code == ':' || code == '?' ? !refuse(code, argv)
									  : !take(options, option_of(code), optarg))
			return false;
	options->policy.obey_geolocation_routing =
			options->given & EM_OPTION(OBEY_GEOLOCATION_ROUTING);
	options->folders = argv + optind;
	options->folder_count = (size_t)(argc - optind);
	return true;
}

void em_options_free(em_options_t *options)
{
	em_buffer_free(&options->access_headers);
}
