/* What the tests of the data set share: a folder on disk, and its latest load.
 */
#ifndef EM_FOLDERS_H
#define EM_FOLDERS_H

#include "engine/routing/model.h"
#include "support/documents.h"

/* The PSAPs a, b, c and north. */
extern const char four_psaps[];
#define PSAPS_CSV "psaps.csv", four_psaps

#define RING(west, south, east, north)                                  \
	"[[" #west "," #south "],[" #east "," #south "],[" #east "," #north \
	"],[" #west "," #north "],[" #west "," #south "]]"
#define POLYGON(rings) "{\"type\":\"Polygon\",\"coordinates\":[" rings "]}"
#define BOX(west, south, east, north) POLYGON(RING(west, south, east, north))
#define FEATURE(properties, geometry)                   \
	"{\"type\":\"Feature\",\"properties\":{" properties \
	"},\"geometry\":" geometry "}"
#define IS(name, value) "\"" name "\":\"" value "\""
#define AREA(psap, geometry) FEATURE(IS("psap", psap), geometry)
#define AREA_FOR(service, psap, geometry) \
	FEATURE(IS("psap", psap) "," IS("service", service), geometry)
#define COLLECTION(features) \
	"{\"type\":\"FeatureCollection\",\"features\":[" features "]}"

#define RADIUS(metres) "<gs:radius>" #metres "</gs:radius>"
#define CIRCLE(position, metres) \
	"<gs:Circle>" POS(position) RADIUS(metres) "</gs:Circle>"

typedef struct loaded {
	em_dataset_t *dataset;
	em_buffer_t problems; /* "error: ...\n" and "warning: ...\n" */
	/* What decide() goes by, and what it found. A load resets them. */
	em_policy_t policy;
	time_t now;
	em_decision_t decision;
	em_buffer_t explanation;
} loaded_t;

extern loaded_t loaded;

/* Empties the folder and returns its path. */
const char *folder_reset(void);
const char *folder_path(const char *name);
void folder_write(const char *name, em_slice_t content);

/* These return the problems. options may be NULL. */
const char *folder_load(const em_load_options_t *options);
const char *load_files(const char *name, ...); /* name, text, name, text */
#define LOAD(...) load_files(__VA_ARGS__, (const char *)NULL)
#define LOAD_AREAS(features) \
	LOAD(PSAPS_CSV, "areas.geojson", COLLECTION(features))

#define assert_clean(problems) assert_string_equal((problems), "")

/* Exactly one error, which refuses the folder; or one warning, which does not.
 */
void assert_refused(const char *problems, const char *error);
void assert_warned(const char *problems, const char *warning);

/* Returns "source psap", or "default". location is the inside of a PIDF-LO's
 * location-info, or NULL. */
const char *decide(
		const char *service, const char *headers, const char *location);
#define AT(position) decide("sos", "", POINT(position))

/* The group teardown. */
int folder_remove(void **state);

#endif
