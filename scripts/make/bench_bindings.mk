# make bench-bindings    the memory and lookup cost of 100,000 emergency bindings

.PHONY: bench-bindings

bench-bindings: all
	@PYTHONPATH=tests scripts/isolate $(PYTHON) -B tests/bench/bindings.py
