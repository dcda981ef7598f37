/* A PIDF-LO, on through the routing decision and into a LoST request. */
#include <math.h>

#include "engine/lookup/lost.h"
#include "engine/routing/decision.h"
#include "engine/xml.h"
#include "folder.h"

static const em_dataset_t *sample_data(void)
{
	static em_dataset_t *dataset;

	if(!dataset) {
		put_sample_files();
		dataset = load_folder();
	}
	REQUIRE(dataset);
	return dataset;
}

static void check_shape(const em_shape_t *shape)
{
	em_point_t ring[EM_SHAPE_MAX_VERTICES], centre = em_shape_centre(shape);

	REQUIRE(fabs(centre.lat) <= 90 && fabs(centre.lon) <= 180);
	REQUIRE(em_shape_uncertainty(shape) >= 0
			&& em_shape_uncertainty(shape) < 1e8);
	for(size_t i = em_shape_outline(ring, shape); i--;)
		REQUIRE(fabs(ring[i].lat) <= 90 && fabs(ring[i].lon) <= 360);
}

static bool skip_element(void *context, const em_xml_element_t *element)
{
	(void)context, (void)element;
	return false;
}

static void skip_text(void *context, size_t depth, em_slice_t text)
{
	(void)context, (void)depth, (void)text;
}

static void check_request(em_buffer_t *request)
{
	static const em_xml_handler_t handler = {65536, skip_element, skip_text};

	REQUIRE(em_xml_read(
			em_buffer_text(request), em_slice(NULL), &handler, NULL, NULL));
	em_buffer_free(request);
}

void fuzz(em_slice_t input)
{
	em_buffer_t request = {.allocator = &em_heap};
	em_location_t location = {0};
	em_position_t *position = &location.position;

	if(!em_pidf_read(position, input, em_slice(NULL), &location.problem)) {
		REQUIRE(location.problem.text[0]);
		return;
	}
	if(position->has_shape) {
		check_shape(&position->shape);
		em_lost_write_geodetic(&request, EM_SERVICE_SOS, &position->shape);
		check_request(&request);
	}
	if(position->has_civic) {
		em_lost_write_civic(&request, EM_SERVICE_SOS, &position->civic);
		check_request(&request);
	}
	check_decision(sample_data(), &location);
}
