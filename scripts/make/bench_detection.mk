# make bench-detection    the cost of deciding that a request is ordinary

.PHONY: bench-detection

bench-detection:
	@scripts/dependencies install demo
	+@$(SUBMAKE) all
	@PYTHONPATH=tests scripts/isolate $(PYTHON) -B tests/bench/detection.py
