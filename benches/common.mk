# What the benchmarks' rules share.

CARGO_TARGET_DIR ?= $(abspath target)
BUILD := benches/build
FLAGS := -O2 -Wall -Wextra -Wpedantic -I. -Iinclude -Iexamples-c
LIBRARIES := examples-c/build/libproblems.a -L$(CARGO_TARGET_DIR)/release \
	-Wl,-rpath,$(CARGO_TARGET_DIR)/release -lnonsmooth -lm
KERNELS := cargo bench --quiet --bench kernels --
export OPENBLAS_NUM_THREADS := 1
export OMP_NUM_THREADS := 1

.PHONY: problems
problems:
	mkdir -p $(BUILD)
	$(MAKE) -s -C examples-c library build/libproblems.a CARGO_TARGET_DIR=$(CARGO_TARGET_DIR) >&2
