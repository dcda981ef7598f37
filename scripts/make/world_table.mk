# make world-table    refreshes the built-in numbers and MCCs from the installed packages

.PHONY: world-table

world-table:
	@scripts/dependencies check test
	@mkdir -p $(BUILD)
	PYTHONPATH=scripts $(PYTHON) -B -m world_table >$(BUILD)/world_table.c
	mv $(BUILD)/world_table.c $(MODULE)/engine/service/world_table.c
