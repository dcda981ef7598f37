/* The values that several files hold. Each reports what is wrong with one, and
 * sets its result only on success. */
#ifndef EM_VALUES_H
#define EM_VALUES_H

#include "engine/routing/load/loader.h"

bool em_read_service(em_text_t *service, em_loader_t *loader, em_slice_t text);
bool em_read_country(
		em_country_t *country, em_loader_t *loader, em_slice_t text);

/* Takes off the ".0" with which data frames write a column that has gaps. */
em_slice_t em_whole_part(em_slice_t text);

/* A decimal id from 0 to highest. */
bool em_read_id(uint64_t *id, em_loader_t *loader, const char *column,
		em_slice_t text, uint64_t highest);

/* A number with a decimal point or comma. */
bool em_read_decimal(double *value, em_loader_t *loader, const char *column,
		em_slice_t text);

bool em_check_position(em_loader_t *loader, em_point_t position);

/* Refuses an id that a spreadsheet has turned into 2.62E+15. */
bool em_check_not_rounded(
		em_loader_t *loader, const char *column, em_slice_t text);

/* An ISO 8601 date or time, in UTC unless it says otherwise, or the
 * milliseconds since 1970 that ArcGIS writes. */
bool em_read_time(int64_t *seconds, em_loader_t *loader, const char *name,
		em_slice_t text);

#endif
