/* ims-emergency numbers */
#include <stdio.h>

#include "cli/commands.h"
#include "cli/folder.h"

typedef struct listing {
	em_number_list_t own;
	em_countries_t earlier; /* whose lists win a conflict */
} listing_t;

static void print_number(
		const em_number_t *number, bool is_built_in, void *context)
{
	const listing_t *listing = context;
	const char *winner =
			em_number_lookup(number->digits, &listing->earlier, listing->own);

	printf("%c%c  %-8s %-26s %s", EM_COUNTRY_FMT(number->country),
			number->digits, number->urn,
			is_built_in ? "built-in" : "numbers.csv");
	if(winner && strcmp(winner, number->urn) != 0)
		printf(" (loses to %s)", winner);
	putchar('\n');
}

em_status_t em_command_numbers(const em_options_t *options)
{
	const em_countries_t *countries = &options->countries;
	em_dataset_t *dataset = NULL;
	listing_t listing = {0};

	if(!countries->count) {
		em_complain("numbers needs --country, such as --country DE");
		return EM_BAD_USAGE;
	}
	if(options->folder_count) {
		dataset = em_folder_load(options->folders[0]);
		if(!dataset)
			return EM_BAD_DATA;
	}
	listing.own = em_dataset_numbers(dataset);
	for(size_t i = 0; i < countries->count; i++) {
		em_numbers_visit(
				countries->items[i], listing.own, print_number, &listing);
		em_countries_add(&listing.earlier, countries->items[i]);
	}
	em_dataset_free(dataset);
	return EM_FINE;
}
