# make bench    every benchmark, each beside its peer; doc/performance.md has
#               the method. It fails, after the last one, if a target was missed.
# make bench-calls, bench-engine, bench-detection or bench-bindings runs one.

NODE_BENCHMARKS := bench-calls bench-detection bench-bindings

.PHONY: bench $(NODE_BENCHMARKS)

bench:
	+@status=0; for benchmark in bench-engine $(NODE_BENCHMARKS); do \
		$(MAKE) --no-print-directory $$benchmark || status=1; \
	done; exit $$status

$(NODE_BENCHMARKS): bench-%:
	@scripts/dependencies install bench
	+@$(SUBMAKE) all
	@PYTHONPATH=tests scripts/isolate $(PYTHON) -B tests/bench/$*.py
