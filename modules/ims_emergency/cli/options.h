/* The command line, read and checked. */
#ifndef EM_CLI_OPTIONS_H
#define EM_CLI_OPTIONS_H

#include "cli/terminal.h"
#include "engine/routing/decision.h"
#include "engine/service/caller.h"

typedef enum em_option {
	EM_OPTION_AT,
	EM_OPTION_ACCESS,
	EM_OPTION_PIDF,
	EM_OPTION_INVITE,
	EM_OPTION_SERVICE,
	EM_OPTION_COUNTRY,
	EM_OPTION_OUTPUT,
	EM_OPTION_JSON,
	EM_OPTION_STRICT,
	EM_OPTION_TIME,
	EM_OPTION_HOME_COUNTRY,
	EM_OPTION_PARTNER_COUNTRIES,
	EM_OPTION_DEFAULT_PSAP,
	EM_OPTION_LOCATION_ORDER,
	EM_OPTION_COARSE_LOCATION,
	EM_OPTION_AREA_GAP,
	EM_OPTION_OBEY_GEOLOCATION_ROUTING,
	EM_OPTION_HELP,
	EM_OPTION_COUNT
} em_option_t;

/* An option's bit in a set of them. */
#define EM_OPTION(name) (1U << EM_OPTION_##name)

typedef struct em_options {
	unsigned given;
	char **folders;
	size_t folder_count;
	em_point_t at;
	em_buffer_t access_headers;
	const char *pidf, *invite, *output, *default_psap;
	em_service_t service;
	em_countries_t countries;
	em_country_plan_t plan;
	em_policy_t policy;
	int64_t now;
} em_options_t;

/* Reads what follows a command's name, which is argv[0]. Complains about what
 * is wrong. Free the options whatever it returns. */
bool em_options_read(
		em_options_t *options, unsigned allowed, int argc, char **argv);
void em_options_free(em_options_t *options);

void em_options_print_help(unsigned set);

#endif
