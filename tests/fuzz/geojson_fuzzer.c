/* A data folder's service areas. */
#include "folder.h"

void fuzz(em_slice_t input)
{
	put_sample_psaps();
	put_file("areas.geojson", input);
	check_folder();
}
