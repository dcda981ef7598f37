/* From a request's bytes to its targets, against a bare DOM parse of its
 * PIDF-LO. The file holds requests, each ended by a NUL. */
#include <stdio.h>
#include <stdlib.h>

#include <libxml/parser.h>

#include "bench.h"

#define MOST_CALLS 20000
#define PIDF_END "</presence>"

typedef struct call {
	char *text;
	em_slice_t request, pidf;
} call_t;

typedef struct race {
	const em_dataset_t *dataset;
	size_t count;
	call_t calls[MOST_CALLS];
} race_t;

static size_t ours(const void *context, size_t item)
{
	static const em_service_t service = {EM_SERVICE_SOS, false};
	const race_t *race = context;
	em_message_t message = em_message_split(race->calls[item].request);
	em_location_t location;
	em_decision_t decision;

	em_location_read(&location, &message);
	em_decide(&decision, race->dataset,
			&(em_query_t){&service, &location, &em_default_policy, 0}, NULL);
	return decision.source == EM_SOURCE_GEODETIC && decision.targets.count;
}

static size_t peer(const void *context, size_t item)
{
	em_slice_t pidf = ((const race_t *)context)->calls[item].pidf;
	xmlDocPtr document =
			xmlReadMemory(pidf.s, (int)pidf.len, NULL, NULL, XML_PARSE_NONET);
	bool was_read = document != NULL;

	xmlFreeDoc(document);
	return was_read;
}

static bool read_call(call_t *call, FILE *file)
{
	const char *start, *end;
	size_t size = 0;

	if(getdelim(&call->text, &size, '\0', file) <= 0) {
		free(call->text);
		return false;
	}
	start = strstr(call->text, "<?xml");
	end = strstr(call->text, PIDF_END);
	bench_require(start && end, "a PIDF-LO in each request");
	call->request = em_slice(call->text);
	call->pidf = em_slice_between(start, end + strlen(PIDF_END));
	return true;
}

void bench_decision(const em_dataset_t *dataset, const char *message_file)
{
	static race_t race;
	FILE *file = fopen(message_file, "rb");

	bench_require(file, "a file of requests");
	race.dataset = dataset;
	while(race.count < MOST_CALLS && read_call(&race.calls[race.count], file))
		race.count++;
	fclose(file);
	for(size_t i = 0; i < race.count; i++)
		bench_require(ours(&race, i) && peer(&race, i), "a route by the shape");
	bench_race(ours, peer, &race, race.count);
	for(size_t i = 0; i < race.count; i++)
		free(race.calls[i].text);
}
