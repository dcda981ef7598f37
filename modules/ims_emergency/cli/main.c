/* ims-emergency: the module's routing engine, without Kamailio. */
#include <errno.h>
#include <stdio.h>

#include "cli/commands.h"

typedef struct command {
	const char *name, *arguments, *purpose;
	em_status_t (*run)(const em_options_t *options);
	size_t fewest_folders, most_folders;
	unsigned options;
} command_t;

#define AREA_OPTIONS (EM_OPTION(TIME) | EM_OPTION(AREA_GAP))
#define CALL_OPTIONS                                                         \
	(EM_OPTION(AT) | EM_OPTION(ACCESS) | EM_OPTION(PIDF) | EM_OPTION(INVITE) \
			| EM_OPTION(SERVICE) | EM_OPTION(HOME_COUNTRY)                   \
			| EM_OPTION(PARTNER_COUNTRIES) | EM_OPTION(LOCATION_ORDER)       \
			| EM_OPTION(COARSE_LOCATION)                                     \
			| EM_OPTION(OBEY_GEOLOCATION_ROUTING))

static const command_t commands[] = {
		{"check", "DIR",
				"Reports every problem in a data folder, and the memory it "
				"needs.",
				em_command_check, 1, 1,
				AREA_OPTIONS | EM_OPTION(DEFAULT_PSAP) | EM_OPTION(STRICT)},
		{"route",
				"DIR --at LAT,LON | --access HEADER | --pidf FILE | --invite "
				"FILE",
				"Explains where a call would go.", em_command_route, 1, 1,
				AREA_OPTIONS | CALL_OPTIONS | EM_OPTION(DEFAULT_PSAP)
						| EM_OPTION(JSON)},
		{"numbers", "[DIR] --country CODES",
				"Prints the emergency numbers that apply, with DIR's "
				"numbers.csv.",
				em_command_numbers, 0, 1, EM_OPTION(COUNTRY)},
		{"diff", "OLD_DIR NEW_DIR",
				"Says what would route differently after a reload.",
				em_command_diff, 2, 2, AREA_OPTIONS},
		{"map", "DIR -o FILE.html",
				"Writes a map of the areas, cells and problems, as one page.",
				em_command_map, 1, 1,
				AREA_OPTIONS | EM_OPTION(DEFAULT_PSAP) | EM_OPTION(OUTPUT)},
};

static void print_overview(FILE *stream)
{
	fputs("Usage: ims-emergency COMMAND [OPTION]...\n"
		  "Works on the data folder of Kamailio's ims_emergency module.\n\n",
			stream);
	for(size_t i = 0; i < EM_COUNT(commands); i++)
		fprintf(stream, "  %s %s\n      %s\n", commands[i].name,
				commands[i].arguments, commands[i].purpose);
	fputs("\nims-emergency COMMAND --help lists a command's options, and "
		  "--version the version.\n"
		  "Exit status: 0 fine, 1 bad data, 2 bad usage.\n",
			stream);
}

static em_status_t run_with(
		const command_t *command, const em_options_t *options)
{
	if(options->given & EM_OPTION(HELP)) {
		printf("Usage: ims-emergency %s %s\n%s\n\n", command->name,
				command->arguments, command->purpose);
		em_options_print_help(command->options | EM_OPTION(HELP));
		return EM_FINE;
	}
	if(options->folder_count < command->fewest_folders)
		em_complain("a data folder is missing: %s %s", command->name,
				command->arguments);
	else if(options->folder_count > command->most_folders)
		em_complain("unexpected argument \"%s\"",
				options->folders[command->most_folders]);
	else
		return command->run(options);
	return EM_BAD_USAGE;
}

static em_status_t run(const command_t *command, int argc, char **argv)
{
	em_status_t status = EM_BAD_USAGE;
	em_options_t options;

	if(em_options_read(
			   &options, command->options | EM_OPTION(HELP), argc, argv))
		status = run_with(command, &options);
	em_options_free(&options);
	if(status == EM_BAD_USAGE)
		fprintf(stderr, "See: ims-emergency %s --help\n", command->name);
	return status;
}

static em_status_t dispatch(int argc, char **argv)
{
	const char *word = argv[0];

	for(size_t i = 0; i < EM_COUNT(commands); i++)
		if(!strcmp(word, commands[i].name))
			return run(&commands[i], argc, argv);
	if(!strcmp(word, "--version")) {
		printf("ims-emergency %s (data format %d)\n", EM_VERSION,
				EM_DATA_FORMAT);
	} else if(!strcmp(word, "--help") || !strcmp(word, "-h")
			  || !strcmp(word, "help")) {
		print_overview(stdout);
	} else {
		em_complain("\"%s\" is no command; see ims-emergency --help", word);
		return EM_BAD_USAGE;
	}
	return EM_FINE;
}

int main(int argc, char **argv)
{
	em_status_t status;

	if(argc < 2) {
		print_overview(stderr);
		return EM_BAD_USAGE;
	}
	status = dispatch(argc - 1, argv + 1);
	if(fflush(stdout) != 0 || ferror(stdout)) {
		em_complain("cannot write the answer: %s", strerror(errno));
		return EM_BAD_DATA;
	}
	return (int)status;
}
