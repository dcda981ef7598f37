# make build/ims-emergency    the command alone, which needs no Kamailio
#
# Its map embeds Leaflet. Away from Debian, LEAFLET names the folder that holds
# leaflet.css and the script, and LEAFLET_LICENCE the licence's file.

LEAFLET ?= /usr/share/javascript/leaflet
LEAFLET_LICENCE ?= /usr/share/doc/libjs-leaflet/copyright
MAP_ASSETS := $(wildcard $(MODULE)/cli/map/page.*) \
	$(addprefix $(BUILD)/leaflet/leaflet.,css js licence)
ASSET_OBJECTS := $(foreach kind,obj asan,$(call objects_of,$(kind),$(MODULE)/cli/map/assets.c))

.PHONY: check-engine-packages

all: $(BUILD)/ims-emergency

check-engine-packages:
	@scripts/dependencies check engine

$(BUILD)/ims-emergency: $(call objects_of,obj,$(CLI_SOURCES)) $(ENGINE_OBJECTS)
	@echo "LD $@"
	@$(CC) $(LDFLAGS) $^ $(ENGINE_LIBS) -o $@

# The command's tests run this one.
wire: $(BUILD)/asan/ims-emergency

$(BUILD)/asan/ims-emergency: $(call objects_of,asan,$(CLI_SOURCES) $(ENGINE_SOURCES))
	@$(CC) $(SANITIZE) $^ $(ENGINE_LIBS) -o $@

$(ASSET_OBJECTS): $(MAP_ASSETS)
$(ASSET_OBJECTS): ENGINE_FLAGS += -Wa,-I$(MODULE)/cli/map,-I$(BUILD)/leaflet

# Without the pointers to source maps, which the page does not come with.
$(BUILD)/leaflet/leaflet.css $(BUILD)/leaflet/leaflet.js: $(BUILD)/leaflet/leaflet.%: \
		$(wildcard $(LEAFLET)/leaflet.*) | check-engine-packages
	@mkdir -p $(@D)
	@sed -E 's,/[/*]# sourceMappingURL=.*,,' \
		'$(firstword $(wildcard $(LEAFLET)/leaflet.min.$*) $(LEAFLET)/leaflet.$*)' >$@

$(BUILD)/leaflet/leaflet.licence: $(wildcard $(LEAFLET_LICENCE)) | check-engine-packages
	@mkdir -p $(@D)
	@cp '$(LEAFLET_LICENCE)' $@
