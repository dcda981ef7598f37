# make bench-engine    loading, lookups and the decision, beside GEOS and libxml2

ENGINE_BENCH_OBJECTS := $(call objects_of,obj,$(wildcard tests/bench/engine/*.c))

.PHONY: bench-engine

bench-engine:
	@scripts/dependencies install bench
	+@$(SUBMAKE) $(BUILD)/bench-engine
	@PYTHONPATH=tests $(PYTHON) -B tests/bench/engine/run.py

$(BUILD)/bench-engine: $(ENGINE_BENCH_OBJECTS) $(ENGINE_OBJECTS)
	@$(CC) $(LDFLAGS) $^ $(ENGINE_LIBS) -lgeos_c -o $@

wire: $(BUILD)/asan/area-driver

$(BUILD)/asan/area-driver: $(BUILD)/asan/tests/data/area_driver.o $(BUILD)/asan/libunit.a
	@$(CC) $(SANITIZE) $^ $(ENGINE_LIBS) -o $@
