/* The words of a decision's explanation. With no buffer they do nothing. */
#ifndef EM_EXPLAIN_H
#define EM_EXPLAIN_H

#include "engine/routing/areas.h"

#define em_explain(buffer, ...) \
	((buffer) ? em_buffer_printf((buffer), __VA_ARGS__) : (void)0)

/* These two open a line. */
void em_explain_cell(em_buffer_t *buffer, const em_cell_t *cell);
void em_explain_line(em_buffer_t *buffer, const char *id);

/* Ends the line, unless the row only gives a position. */
void em_explain_row(em_buffer_t *buffer, const em_dataset_t *dataset,
		const char *file, const em_place_t *place);

/* Ends the line. */
void em_explain_area(em_buffer_t *buffer, const em_dataset_t *dataset,
		const em_shape_t *shape, const em_area_match_t *match);

#endif
