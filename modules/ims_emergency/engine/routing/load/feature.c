#include "engine/routing/load/feature.h"

#include "engine/routing/load/files.h"
#include "engine/routing/load/values.h"

static const char *const property_names[EM_PROPERTY_COUNT] = {"psap",
		"ServiceURI", "service", "ServiceURN", "DsplayName", "name",
		"Effective", "Expire"};

void em_feature_clear(em_feature_t *feature)
{
	for(size_t i = 0; i < EM_PROPERTY_COUNT; i++)
		feature->properties[i][0] = feature->misspelt[i][0] = '\0';
	feature->unreadable = 0;
	feature->geometry_fault = NULL;
	feature->positions.count = feature->rings.count = 0;
}

em_property_t em_feature_property(em_feature_t *feature, em_slice_t name)
{
	for(em_property_t i = 0; i < EM_PROPERTY_COUNT; i++)
		if(em_slice_is(name, property_names[i]))
			return i;
	for(em_property_t i = 0; i < EM_PROPERTY_COUNT; i++)
		if(em_is_near_miss(name, em_slice(property_names[i])))
			em_slice_copy(
					feature->misspelt[i], sizeof(feature->misspelt[i]), name);
	return EM_PROPERTY_COUNT;
}

void em_check_crs(em_loader_t *loader, em_slice_t name)
{
	/* WGS 84, then NAD83, ETRS89 and the datums that follow the ITRF. */
	static const char *const codes[] = {"CRS84", "CRS84h", "84", "4326", "4979",
			"CRS83", "4269", "4617", "6318", "4258", "4171", "4619", "4283",
			"7844", "4167", "4674", "4612", "6668", "4490", "4737"};
	em_slice_t code = name;

	for(size_t i = 0; i < name.len; i++)
		if(name.s[i] == ':' || name.s[i] == '/')
			code = em_slice_skip(name, i + 1);
	for(size_t i = 0; i < EM_COUNT(codes); i++)
		if(em_slice_is(code, codes[i]))
			return;
	em_load_warning(loader,
			"crs \"%.*s\" is ignored: positions are read as WGS 84 degrees",
			EM_QUOTE(name));
}

/* The property, or else the one after it, which is its other spelling. */
static em_slice_t either(const em_feature_t *feature, em_property_t first)
{
	return em_slice(
			feature->properties[first + !feature->properties[first][0]]);
}

/* NENA's layers for police, fire and so on are where a PSAP transfers to. */
static bool is_responder_layer(em_slice_t urn)
{
	em_service_t service;

	return (em_slice_starts(urn, "urn:emergency:service:")
				   || em_slice_starts(urn, "urn:nena:service:"))
		   && !em_service_from_name(&service, urn);
}

static void read_times(
		em_area_t *area, em_loader_t *loader, const em_feature_t *feature)
{
	em_slice_t effective = em_slice(feature->properties[EM_PROPERTY_EFFECTIVE]);
	em_slice_t expire = em_slice(feature->properties[EM_PROPERTY_EXPIRE]);

	area->effective = INT64_MIN;
	area->expire = INT64_MAX;
	if(effective.len)
		em_read_time(&area->effective, loader, "Effective", effective);
	if(expire.len)
		em_read_time(&area->expire, loader, "Expire", expire);
	if(area->expire <= area->effective)
		em_load_warning(loader, "it expires before it takes effect");
}

static bool check_readable(em_loader_t *loader, const em_feature_t *feature)
{
	size_t errors = loader->errors;

	for(em_property_t i = 0; i < EM_PROPERTY_COUNT; i++)
		if((feature->unreadable >> i & 1) && i != EM_PROPERTY_NAME
				&& i != EM_PROPERTY_DISPLAY_NAME)
			em_load_error(loader, "%s must be one text of at most %d bytes",
					property_names[i], EM_URI_SIZE - 1);
	if(feature->geometry_fault)
		em_load_error(loader, "%s", feature->geometry_fault);
	return loader->errors == errors;
}

/* Or a fire layer with a slip in "service" would take every call. */
static void warn_of_slips(em_loader_t *loader, const em_feature_t *feature)
{
	bool has_psap = either(feature, EM_PROPERTY_PSAP).len;
	bool has_service = either(feature, EM_PROPERTY_SERVICE).len;
	const bool is_needed[EM_PROPERTY_COUNT] = {[EM_PROPERTY_PSAP] = !has_psap,
			[EM_PROPERTY_SERVICE_URI] = !has_psap,
			[EM_PROPERTY_SERVICE] = !has_service,
			[EM_PROPERTY_SERVICE_URN] = !has_service,
			[EM_PROPERTY_EFFECTIVE] = true,
			[EM_PROPERTY_EXPIRE] = true};

	for(em_property_t i = 0; i < EM_PROPERTY_COUNT; i++)
		if(is_needed[i] && feature->misspelt[i][0]
				&& !feature->properties[i][0])
			em_load_warning(loader,
					"property \"%s\" is ignored; did you mean \"%s\"?",
					feature->misspelt[i], property_names[i]);
}

static bool is_wanted(em_loader_t *loader, const em_feature_t *feature)
{
	em_slice_t service = either(feature, EM_PROPERTY_SERVICE);

	if(!feature->rings.count)
		return em_load_warning(loader, "skipped: it has no polygon");
	warn_of_slips(loader, feature);
	if(is_responder_layer(service))
		return em_load_warning(loader, "skipped: %.*s is not a layer of PSAPs",
				EM_QUOTE(service));
	return either(feature, EM_PROPERTY_PSAP).len
		   || em_load_warning(
				   loader, "skipped: it has no property psap or ServiceURI");
}

static bool check_positions(em_loader_t *loader, const em_feature_t *feature)
{
	const em_point_t *positions = feature->positions.items;

	for(size_t i = 0; i < feature->positions.count; i++)
		if(!em_check_position(loader, positions[i]))
			return false;
	return true;
}

static void add_area(
		em_loader_t *loader, em_feature_t *feature, em_slice_t name)
{
	em_area_t area = {.name = em_load_name(loader, name),
			.file = em_load_name(loader, em_slice(loader->file)),
			.feature = (uint32_t)loader->feature};
	size_t errors = loader->errors;
	em_area_t *added;

	em_read_psap(&area.psap, loader, either(feature, EM_PROPERTY_PSAP),
			em_slice(feature->properties[EM_PROPERTY_DISPLAY_NAME]));
	em_read_service(
			&area.service, loader, either(feature, EM_PROPERTY_SERVICE));
	read_times(&area, loader, feature);
	if(!check_positions(loader, feature))
		return;
	em_polygons_add(loader, &area, feature);
	if(loader->errors > errors) {
		/* Its rings were checked all the same. */
		loader->tables[EM_TABLE_POLYGONS].count = area.first_polygon;
		return;
	}
	if(!area.polygon_count) {
		em_load_warning(loader, "skipped: none of its rings encloses anything");
		return;
	}
	added = em_load_add(loader, EM_TABLE_AREAS);
	if(added)
		*added = area;
}

void em_feature_add(em_loader_t *loader, em_feature_t *feature)
{
	em_slice_t name = either(feature, EM_PROPERTY_DISPLAY_NAME);

	loader->feature_name = name.s;
	if(check_readable(loader, feature) && is_wanted(loader, feature))
		add_area(loader, feature, name);
	loader->feature_name = NULL;
}
