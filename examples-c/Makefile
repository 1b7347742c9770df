# make            builds the library, and runs the first example and the spherical designs
# make papers     reruns the five papers' experiments, and leaves their data in build/results;
#                 FULL=1 adds the largest sizes
# make programs   builds every driver into build/; each explains itself with --help
# make build/NAME builds one

CARGO ?= cargo
CARGO_TARGET_DIR ?= $(abspath ../target)
CFLAGS ?= -O2
MPICC ?= mpicc
LIBRARY_DIR := $(abspath $(CARGO_TARGET_DIR))/release

COMPILE = $(CC) -std=c99 -Wall -Wextra -Wpedantic $(CFLAGS) -I../include -I. -I..
LINK = -L$(LIBRARY_DIR) -Wl,-rpath,$(LIBRARY_DIR) -lnonsmooth -lm $(LDFLAGS)

HEADERS := ../include/nonsmooth.h $(wildcard ../problems/*.h support/*.h)
OBJECTS := $(patsubst %.c,build/%.o,$(subst ../,,$(wildcard ../problems/*.c support/*.c)))
PROGRAMS := $(patsubst %.c,build/%,$(wildcard *.c))

.PHONY: all papers programs library clean
all: build/first build/designs
	build/first
	build/designs

programs: $(PROGRAMS)

RESULTS := build/results
SIZES := $(if $(filter-out 0,$(FULL)),--full)
# $(call experiment,number,title,driver,its options)
experiment = @printf '\n[%s/7] %s\n\n' $(1) '$(2)'; build/$(3) --csv $(RESULTS)/$(3).csv $(4)

papers: $(addprefix build/,designs chen dvi wang more_wild woldu akbari)
	@mkdir -p $(RESULTS)
	$(call experiment,1,Chen: the points of each design,designs)
	$(call experiment,2,Chen: Table 1 and Figure 1,chen,$(SIZES))
	$(call experiment,3,Chen: Figure 2,dvi,--paper)
	$(call experiment,4,Wang: Tables 6.1 to 6.6,wang)
	$(call experiment,5,Garmanjani: Figures 1 to 3,more_wild,--histories $(RESULTS)/more_wild_history.csv)
	$(call experiment,6,Woldu: the ten problems,woldu,$(SIZES) --history $(RESULTS)/woldu_history.csv)
	$(call experiment,7,Akbari: Tables 2 and 3 and Figures 1 to 4,akbari,$(SIZES) --history $(RESULTS)/akbari_history.csv)
	@printf '\nEvery check passed. The data are in examples-c/%s.\n' $(RESULTS)

library:
	$(CARGO) build --release --manifest-path ../Cargo.toml --target-dir $(CARGO_TARGET_DIR)

vpath problems/%.c ..
build/%.o: %.c $(HEADERS)
	@mkdir -p $(@D)
	@$(COMPILE) -fPIC -DNIST_DIRECTORY='"$(abspath ../problems/nist)"' -c $< -o $@

build/libproblems.a: $(OBJECTS)
	@rm -f $@
	@$(AR) rcs $@ $^

$(PROGRAMS): build/%: %.c build/libproblems.a $(HEADERS) | library
	@$(COMPILE) $< build/libproblems.a $(LINK) -o $@

build/ranks: mpi/ranks.c $(HEADERS) | library
	@mkdir -p $(@D)
	$(MPICC) -std=c99 $(CFLAGS) -I../include $< $(LINK) -o $@

clean:
	rm -rf build
