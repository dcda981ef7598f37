#include "cli/map/content.h"

#include <math.h>

#include "cli/map/assets.h"
#include "cli/probe.h"
#include "cli/words.h"

/* Positions are written as whole millionths of a degree. */
#define UNITS_PER_DEGREE 1e6

typedef struct writer {
	em_buffer_t *out;
	const em_dataset_t *dataset;
	const em_options_t *options;
	em_vector_t services;
	em_location_t location;
} writer_t;

/* Starts the next item of a list or object. */
static void next(em_buffer_t *out, const char *opening)
{
	if(!strchr("[{:", out->s[out->len - 1]))
		em_buffer_add(out, EM_LITERAL(","));
	em_buffer_add(out, em_slice(opening));
}

static void add_text(em_buffer_t *out, const char *opening, const char *text)
{
	next(out, opening);
	em_buffer_add_json(out, em_slice(text));
}

static void add_number(em_buffer_t *out, const char *opening, long number)
{
	next(out, opening);
	em_buffer_printf(out, "%ld", number);
}

static void end(em_buffer_t *out, const char *closing)
{
	em_buffer_add(out, em_slice(closing));
}

static long units(double degrees)
{
	return lround(degrees * UNITS_PER_DEGREE);
}

/* A PSAP's key is where its id stands in the data set's text. */
static void add_psaps(em_buffer_t *out, const em_dataset_t *dataset)
{
	next(out, "\"psaps\":[");
	for(uint32_t i = 0; i < dataset->summary.psaps; i++) {
		const em_psap_t *psap = &dataset->psaps[i];
		em_targets_t targets;

		em_psap_targets(&targets, dataset, i);
		add_number(out, "{\"key\":", psap->id);
		add_text(out, "\"id\":", em_text(dataset, psap->id));
		add_text(out, "\"name\":", em_text(dataset, psap->name));
		next(out, "\"targets\":[");
		for(size_t k = 0; k < targets.count; k++)
			add_text(out, "", targets.items[k].uri);
		end(out, "]}");
	}
	end(out, "]");
}

/* Longitude and latitude in turn, each as the step from the vertex before. */
static void add_ring(em_buffer_t *out, const em_point_t *points, size_t count)
{
	long lon = 0, lat = 0;

	next(out, "[");
	for(size_t i = 0; i < count; i++) {
		em_buffer_printf(out, "%s%ld,%ld", i ? "," : "",
				units(points[i].lon) - lon, units(points[i].lat) - lat);
		lon = units(points[i].lon);
		lat = units(points[i].lat);
	}
	end(out, "]");
}

static void add_polygon(em_buffer_t *out, const em_dataset_t *dataset,
		const em_polygon_t *polygon)
{
	const em_ring_t *rings = &dataset->rings[polygon->first_ring];

	next(out, "[");
	for(size_t i = 0; i < polygon->ring_count; i++)
		add_ring(out, &dataset->vertices[rings[i].first_vertex],
				rings[i].vertex_count - 1);
	end(out, "]");
}

static void add_area(const writer_t *writer, const em_area_t *area)
{
	const em_dataset_t *dataset = writer->dataset;
	int64_t now = writer->options->now;
	em_buffer_t *out = writer->out;

	add_text(out, "{\"name\":", em_text(dataset, area->name));
	add_text(out, "\"file\":", em_text(dataset, area->file));
	add_number(out, "\"feature\":", area->feature);
	add_text(out, "\"service\":", em_text(dataset, area->service));
	add_number(out, "\"psap\":", dataset->psaps[area->psap].id);
	add_number(out, "\"size\":", lround(area->square_metres));
	add_number(
			out, "\"inEffect\":", area->effective <= now && now < area->expire);
	next(out, "\"polygons\":[");
	for(size_t i = 0; i < area->polygon_count; i++)
		add_polygon(out, dataset, &dataset->polygons[area->first_polygon + i]);
	end(out, "]}");
}

/* Its name, position and range, then its PSAP for each service, or 0. */
static void add_place(
		const writer_t *writer, const char *name, const em_place_t *place)
{
	const em_service_t *services = writer->services.items;
	em_buffer_t *out = writer->out;

	if(place->range < 0)
		return;
	add_text(out, "[", name);
	add_number(out, "", units(place->position.lon));
	add_number(out, "", units(place->position.lat));
	add_number(out, "", lroundf(place->range));
	for(size_t i = 0; i < writer->services.count; i++) {
		em_targets_t targets;

		em_probe(&targets, writer->dataset, &writer->location, &services[i],
				writer->options);
		add_number(out, "",
				targets.count ? targets.items->psap - writer->dataset->text
							  : 0);
	}
	end(out, "]");
}

static void add_places(writer_t *writer)
{
	const em_dataset_t *dataset = writer->dataset;

	next(writer->out, "\"cells\":[");
	for(size_t i = 0; i < dataset->summary.cells; i++) {
		const em_cell_row_t *row = &dataset->cells[i];

		em_progress(
				"Routing cells", (double)i / (double)dataset->summary.cells);
		em_probe_at_cell(&writer->location, &row->cell);
		add_place(writer, em_cell_words(&row->cell).s, &row->place);
	}
	end(writer->out, "],\"lines\":[");
	for(size_t i = 0; i < dataset->summary.lines; i++) {
		const char *id = em_text(dataset, dataset->lines[i].key);

		em_probe_at_line(&writer->location, id);
		add_place(writer, id, &dataset->lines[i].place);
	}
	end(writer->out, "]");
	em_progress_clear();
}

static void add_findings(em_buffer_t *out, const em_findings_t *findings)
{
	const em_finding_t *items = findings->items.items;

	next(out, "\"findings\":[");
	for(size_t i = 0; i < findings->items.count; i++) {
		add_text(out, "{\"level\":", em_level_names[items[i].level]);
		add_text(out, "\"text\":", findings->texts.s + items[i].text);
		if(items[i].has_position) {
			add_number(out, "\"lon\":", units(items[i].position.lon));
			add_number(out, "\"lat\":", units(items[i].position.lat));
		}
		end(out, "}");
	}
	end(out, "]");
}

/* Without the path, which the page's readers have no need of. */
static em_slice_t folder_name(const char *path)
{
	em_slice_t rest = em_slice(path), name = rest;

	while(rest.len) {
		em_slice_t part = em_slice_cut(&rest, '/');

		name = part.len ? part : name;
	}
	return name;
}

void em_map_content(em_buffer_t *out, const em_dataset_t *dataset,
		const em_findings_t *findings, const em_options_t *options)
{
	writer_t writer = {.out = out,
			.dataset = dataset,
			.options = options,
			.services = EM_LIST(em_service_t)};

	em_services_collect(&writer.services, dataset);
	em_buffer_add(out, EM_LITERAL("{\"folder\":"));
	em_buffer_add_json(out, folder_name(options->folders[0]));
	add_text(out, "\"time\":", em_time_words(options->now).s);
	add_text(out, "\"licence\":", em_leaflet_licence);
	next(out, "\"services\":[");
	for(size_t i = 0; i < writer.services.count; i++)
		add_text(out, "", ((em_service_t *)writer.services.items)[i].urn);
	end(out, "],\"areas\":[");
	for(size_t i = 0; i < dataset->summary.areas; i++)
		add_area(&writer, &dataset->areas[i]);
	end(out, "]");
	add_psaps(out, dataset);
	add_places(&writer);
	add_findings(out, findings);
	end(out, "}");
	em_vector_free(&writer.services);
}
