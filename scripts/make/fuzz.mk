# make fuzz [FUZZ_SECONDS=300] [FUZZERS='pidf csv']
#
# Runs each libFuzzer target in turn, under ASan and UBSan. What a target learns
# stays in build/fuzz/NAME.corpus for the next run. An input that fails is saved
# as build/fuzz/NAME-crash-*; pass it to build/fuzz/NAME to see it fail again.

FUZZ_CC ?= clang
FUZZ_SECONDS ?= 300
FUZZERS ?= $(patsubst tests/fuzz/%_fuzzer.c,%,$(sort $(wildcard tests/fuzz/*_fuzzer.c)))
FUZZ_SHARED := $(call objects_of,fuzz/obj,$(ENGINE_SOURCES) \
	$(filter-out %_fuzzer.c,$(wildcard tests/fuzz/*.c)))
# An input that takes more time or memory than this is a finding too.
FUZZ_LIMITS := -timeout=10 -malloc_limit_mb=64 -rss_limit_mb=2048 -max_len=20000

.PHONY: fuzz run-fuzzers

fuzz:
	@scripts/dependencies install fuzz
	+@$(SUBMAKE) run-fuzzers

run-fuzzers: $(FUZZERS:%=$(BUILD)/fuzz/%)
	@[ '$(FUZZ_SECONDS)' -gt 0 ] || { echo "FUZZ_SECONDS must be a number above 0"; exit 2; }
	@for program in $^; do \
		mkdir -p $$program.corpus; \
		$$program $(FUZZ_LIMITS) -max_total_time=$(FUZZ_SECONDS) -artifact_prefix=$$program- \
			$$program.corpus tests/fuzz/seeds/$${program##*/} >$$program.log 2>&1 \
			|| { tail -n 60 $$program.log; echo "$$program failed"; exit 1; }; \
		echo "$$program: $$(grep '^Done' $$program.log)"; \
	done

$(BUILD)/fuzz/obj/%.o: %.c
	@mkdir -p $(@D)
	@echo "CC $< (fuzzing)"
	@$(FUZZ_CC) $(ENGINE_FLAGS) $(SANITIZE) -fsanitize=fuzzer-no-link -MMD -MP -c $< -o $@

$(BUILD)/fuzz/libfuzz.a: $(FUZZ_SHARED)
	@rm -f $@
	@$(AR) rcsT $@ $^

$(FUZZERS:%=$(BUILD)/fuzz/%): $(BUILD)/fuzz/%: $(BUILD)/fuzz/obj/tests/fuzz/%_fuzzer.o $(BUILD)/fuzz/libfuzz.a
	@$(FUZZ_CC) $(SANITIZE) -fsanitize=fuzzer $^ $(ENGINE_LIBS) -o $@

-include $(shell find $(BUILD)/fuzz/obj -name '*.d' 2>/dev/null)
