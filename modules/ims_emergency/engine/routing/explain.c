#include "engine/routing/explain.h"

#include <inttypes.h>

void em_explain_cell(em_buffer_t *buffer, const em_cell_t *cell)
{
	em_explain(buffer, "cell: %03u-%02u area %" PRIu32 " cell %" PRIu64 ": ",
			cell->plmn.mcc, cell->plmn.mnc, cell->area, cell->id);
}

void em_explain_line(em_buffer_t *buffer, const char *id)
{
	char text[EM_LINE_ID_SIZE];

	em_explain(buffer,
			"line: %s: ", em_slice_printable(text, sizeof(text), em_slice(id)));
}

static void end_with_psap(em_buffer_t *buffer, const em_dataset_t *dataset,
		uint32_t psap, em_text_t service)
{
	em_explain(buffer, "PSAP %s for %s\n",
			em_text(dataset, dataset->psaps[psap].id),
			em_text(dataset, service));
}

void em_explain_row(em_buffer_t *buffer, const em_dataset_t *dataset,
		const char *file, const em_place_t *place)
{
	em_explain(buffer, "%s:%" PRIu32 " gives ", file, place->line);
	if(place->psap != EM_NO_PSAP)
		end_with_psap(buffer, dataset, place->psap, place->service);
}

void em_explain_area(em_buffer_t *buffer, const em_dataset_t *dataset,
		const em_shape_t *shape, const em_area_match_t *match)
{
	static const char *const kinds[] = {
			"point", "circle", "ellipse", "arc band", "polygon"};
	const em_area_t *area = match->area;
	em_point_t centre;

	if(!buffer)
		return;
	centre = em_shape_centre(shape);
	em_buffer_printf(
			buffer, "%s %.6f,%.6f", kinds[shape->kind], centre.lat, centre.lon);
	if(shape->kind != EM_SHAPE_POINT)
		em_buffer_printf(buffer, " within %.0f m", em_shape_uncertainty(shape));
	if(!area) {
		em_buffer_printf(buffer, ", in no area\n");
		return;
	}
	if(match->share <= 0)
		em_buffer_printf(buffer, ", %.0f m from", match->gap_metres);
	else if(shape->kind == EM_SHAPE_POINT)
		em_buffer_printf(buffer, ", in");
	else
		em_buffer_printf(buffer, ", %.0f%% in", match->share * 100);
	em_buffer_printf(buffer, " %s feature %" PRIu32,
			em_text(dataset, area->file), area->feature);
	if(area->name)
		em_buffer_printf(buffer, " (%s)", em_text(dataset, area->name));
	em_buffer_printf(buffer, ": ");
	end_with_psap(buffer, dataset, area->psap, area->service);
}
