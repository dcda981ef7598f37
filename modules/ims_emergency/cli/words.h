/* How reports name things. A phrase is a value, so it can be an argument:
 * printf("%s", em_point_words(point).s). */
#ifndef EM_CLI_WORDS_H
#define EM_CLI_WORDS_H

#include "engine/routing/model.h"

typedef struct em_words {
	char s[640];
} em_words_t;

/* "areas.geojson: feature 4 (Musterstadt)", as the loader names it. */
em_words_t em_area_words(const em_dataset_t *dataset, const em_area_t *area);

/* "001-01 area 2 cell 201", or less for a row that covers more. */
em_words_t em_cell_words(const em_cell_t *cell);

/* LAT,LON, as --at takes it. */
em_words_t em_point_words(em_point_t point);

em_words_t em_size_words(double square_metres);
em_words_t em_time_words(int64_t seconds);

#endif
