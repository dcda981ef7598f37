/* The CSV files of a data folder. An input's first byte picks the file. */
#include "folder.h"

void fuzz(em_slice_t input)
{
	static const char *const names[] = {
			"psaps.csv", "numbers.csv", "cells.csv", "lines.csv", "civic.csv"};
	const char *name =
			names[input.len ? (input.s[0] & 0xf) % EM_COUNT(names) : 0];

	put_sample_psaps();
	put_file(name, em_slice_skip(input, 1));
	check_folder();
	remove_file(name);
}
