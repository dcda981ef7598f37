# make         build/ims_emergency.so and build/ims-emergency; installs nothing
# make demo    place a few calls through real Kamailio nodes
#              with DATA=DIR AT=LAT,LON: one test call on your own data
# make test    unit, command-line and wire tests
# make lint    formatting and static checks
#
# KAMAILIO_SRC=DIR builds against that source tree instead of Debian's, and
# KAMAILIO=BINARY names the binary that will load the module.

KAMAILIO ?= kamailio
PYTHON ?= /usr/bin/python3
CFLAGS ?= -O2 -g
export PATH := $(PATH):/usr/sbin
export KAMAILIO

VERSION := 0.1.0
MODULE := modules/ims_emergency
BUILD := build
# For targets that install packages first, and so build in a second make.
SUBMAKE = $(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))

sources_in = $(sort $(shell find $(1) -name '*.c' 2>/dev/null))
objects_of = $(patsubst %.c,$(BUILD)/$(1)/%.o,$(2))

ENGINE_SOURCES := $(call sources_in,$(MODULE)/engine)
CLI_SOURCES := $(call sources_in,$(MODULE)/cli)
GLUE_SOURCES := $(filter-out $(ENGINE_SOURCES) $(CLI_SOURCES),$(call sources_in,$(MODULE)))

ENGINE_FLAGS = -std=gnu11 -D_GNU_SOURCE -DEM_VERSION='"$(VERSION)"' -I$(MODULE) \
	-Wall -Wextra $(if $(WERROR),-Werror) \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags libxml-2.0))
ENGINE_LIBS = -lxml2 -lyajl -lcsv -lunistring -lm
GLUE_FLAGS = $(ENGINE_FLAGS) $(strip $(file <$(BUILD)/kamailio.flags)) \
	-DMOD_NAME='"ims_emergency"' -DMOD_NAMEID=ims_emergency \
	-fmacro-prefix-map=$(MODULE)/=

ENGINE_OBJECTS := $(call objects_of,obj,$(ENGINE_SOURCES))
GLUE_OBJECTS := $(call objects_of,obj,$(GLUE_SOURCES))

.PHONY: all clean demo check-packages FORCE
.DELETE_ON_ERROR:
.SECONDARY:

all: $(BUILD)/ims_emergency.so

check-packages:
	@scripts/dependencies check $(if $(KAMAILIO_SRC),module,build)

# Named after the package version, so that an upgrade fetches its own headers.
DEBIAN_SRC := $(BUILD)/kamailio-$(subst :,_,$(shell \
	dpkg-query -W -f '$${source:Version}' kamailio 2>/dev/null))

$(DEBIAN_SRC): | check-packages
	@scripts/kamailio-source $@

$(BUILD)/kamailio.flags: FORCE | check-packages $(if $(KAMAILIO_SRC),,$(DEBIAN_SRC))
	@mkdir -p $(@D)
	@scripts/kamailio-flags '$(or $(KAMAILIO_SRC),$(DEBIAN_SRC))' '$(KAMAILIO)' >$@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

$(GLUE_OBJECTS): $(BUILD)/obj/%.o: %.c $(BUILD)/kamailio.flags
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(CC) $(GLUE_FLAGS) $(CPPFLAGS) $(CFLAGS) -fPIC -MMD -MP -c $< -o $@

$(BUILD)/obj/%.o: %.c | check-engine-packages
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(CC) $(ENGINE_FLAGS) $(CPPFLAGS) $(CFLAGS) -fPIC -fvisibility=hidden -MMD -MP -c $< -o $@

$(BUILD)/ims_emergency.so: $(GLUE_OBJECTS) $(ENGINE_OBJECTS)
	@echo "LD $@"
	@$(CC) -shared -Wl,-Bsymbolic-functions $(LDFLAGS) $^ $(ENGINE_LIBS) -lcurl -o $@

demo:
	@scripts/dependencies install demo
	+@$(SUBMAKE) all
	@PYTHONPATH=scripts:tests $(PYTHON) -B -m demo \
		$(if $(DATA),--data='$(DATA)') $(if $(AT),--at='$(AT)')

clean:
	rm -rf $(BUILD)

include $(sort $(wildcard scripts/make/*.mk))
-include $(shell find $(BUILD)/obj $(BUILD)/asan -name '*.d' 2>/dev/null)
