# make drill                  every fault drill; doc/drills.md describes them
# make drill DRILLS='A B'     only those
# make drill SHORT=1          the short form, for CI

.PHONY: drill

drill:
	@scripts/dependencies install drill
	+@$(SUBMAKE) all
	@PYTHONPATH=tests scripts/isolate $(PYTHON) -B -m drill \
		$(if $(filter-out 0,$(SHORT)),--short) $(DRILLS)
