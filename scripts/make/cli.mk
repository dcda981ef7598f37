# make build/ims-emergency    the command alone, which needs no Kamailio

all: $(BUILD)/ims-emergency

$(BUILD)/ims-emergency: $(call objects_of,obj,$(CLI_SOURCES)) $(ENGINE_OBJECTS)
	@echo "LD $@"
	@$(CC) $(LDFLAGS) $^ $(ENGINE_LIBS) -o $@
