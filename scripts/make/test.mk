# make test [CORPUS=DIR]       everything; CORPUS adds the tests on public data
# make unit                    the engine's tests, under ASan and UBSan
# make wire [TESTS='ARG...']   pytest, with those paths and options

SANITIZE := -O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined \
	-fno-sanitize-recover=all
UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/unit/%,\
	$(filter %_test.c,$(call sources_in,tests/unit)))
UNIT_SHARED := $(call objects_of,asan,$(ENGINE_SOURCES) $(call sources_in,tests/unit/support))
TESTS ?= -n 4 --dist loadfile

ifneq ($(CORPUS),)
override CORPUS := $(or $(realpath $(CORPUS)),$(error CORPUS=$(CORPUS): no such folder))
export CORPUS
endif

.PHONY: test unit wire

test:
	@scripts/dependencies install test
	+@$(SUBMAKE) CORPUS=$(CORPUS) all $(UNIT_TESTS)
	+@$(SUBMAKE) CORPUS=$(CORPUS) unit
	+@$(SUBMAKE) CORPUS=$(CORPUS) wire

unit: $(UNIT_TESTS)
	@for program in $^; do \
		$$program >$$program.log 2>&1 || { cat $$program.log; echo "$$program failed"; exit 1; }; \
		echo "$$(grep -h PASSED $$program.log | tail -n 1) $$program"; \
	done

wire: all
	@scripts/isolate $(PYTHON) -B -m pytest -c tests/pytest.ini $(TESTS) \
		$(if $(filter tests/%,$(TESTS)),,tests)

$(BUILD)/asan/%.o: %.c
	@mkdir -p $(@D)
	@echo "CC $< (sanitizers)"
	@$(CC) $(ENGINE_FLAGS) -Itests/unit $(SANITIZE) -MMD -MP -c $< -o $@

$(BUILD)/asan/libunit.a: $(UNIT_SHARED)
	@rm -f $@
	@$(AR) rcsT $@ $^

$(BUILD)/unit/%: $(BUILD)/asan/tests/unit/%.o $(BUILD)/asan/libunit.a
	@mkdir -p $(@D)
	@$(CC) $(SANITIZE) $^ $(ENGINE_LIBS) -lcmocka -o $@
