#include "cli/words.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

__attribute__((format(printf, 1, 2))) static em_words_t words_of(
		const char *format, ...)
{
	em_words_t words;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(words.s, sizeof(words.s), format, arguments);
	va_end(arguments);
	return words;
}

em_words_t em_area_words(const em_dataset_t *dataset, const em_area_t *area)
{
	return words_of("%s: feature %" PRIu32 "%s%s%s",
			em_text(dataset, area->file), area->feature, area->name ? " (" : "",
			em_text(dataset, area->name), area->name ? ")" : "");
}

em_words_t em_cell_words(const em_cell_t *cell)
{
	unsigned mcc = cell->plmn.mcc, mnc = cell->plmn.mnc;

	if(cell->area == EM_ANY_AREA)
		return words_of("%03u-%02u any other area", mcc, mnc);
	if(cell->id == EM_ANY_CELL)
		return words_of("%03u-%02u area %" PRIu32 " any other cell", mcc, mnc,
				cell->area);
	return words_of("%03u-%02u area %" PRIu32 " cell %" PRIu64, mcc, mnc,
			cell->area, cell->id);
}

em_words_t em_point_words(em_point_t point)
{
	return words_of("%.6f,%.6f", point.lat,
			point.lon > 180 ? point.lon - 360 : point.lon);
}

em_words_t em_size_words(double square_metres)
{
	if(square_metres < 1e5)
		return words_of("%.0f m2", square_metres);
	return words_of("%.1f km2", square_metres / 1e6);
}

em_words_t em_time_words(int64_t seconds)
{
	em_words_t words = {""};
	time_t moment = seconds;
	struct tm parts;

	if(gmtime_r(&moment, &parts))
		strftime(words.s, sizeof(words.s), "%Y-%m-%dT%H:%M:%SZ", &parts);
	return words;
}
