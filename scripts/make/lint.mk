# make lint      every check; clang-tidy looks again only at what changed
# make format    rewrites the C sources as clang-format wants them

C_FILES = $(sort $(shell find $(MODULE) tests -name '*.[ch]'))
SHELL_FILES = $(shell grep -rlE '^\#!/bin/(ba)?sh' .ci scripts tests)
TIDY_STAMPS = $(patsubst %.c,$(BUILD)/tidy/%.ok,$(filter %.c,$(C_FILES)))

.PHONY: lint lint-format lint-tidy lint-scripts format

lint:
	@scripts/dependencies install lint
	+@$(SUBMAKE) lint-format lint-scripts lint-tidy

lint-format:
	@clang-format --dry-run --Werror $(C_FILES)

lint-scripts:
	flake8 scripts tests cfg
	MYPYPATH=scripts:tests mypy --strict --explicit-package-bases \
		--ignore-missing-imports --cache-dir $(BUILD)/mypy \
		tests/harness $(filter-out %/test_ledger.py,$(wildcard tests/drill/*.py)) \
		$(shell find scripts cfg -name '*.py')
	@shellcheck $(SHELL_FILES)

lint-tidy: $(TIDY_STAMPS)

$(BUILD)/tidy/%.ok: %.c .clang-tidy $(BUILD)/kamailio.flags
	@mkdir -p $(@D)
	@echo "clang-tidy $<"
	@clang-tidy --quiet $< -- $(TIDY_FLAGS) >$@.log 2>&1 || { cat $@.log; exit 1; }
	@$(CC) $(TIDY_FLAGS) -MM -MP -MT $@ -MF $@.d $<
	@touch $@

TIDY_FLAGS = $(if $(filter $(GLUE_SOURCES),$<),$(GLUE_FLAGS),$(ENGINE_FLAGS) -Itests/unit)
-include $(shell find $(BUILD)/tidy -name '*.d' 2>/dev/null)

format:
	@clang-format -i $(C_FILES)
