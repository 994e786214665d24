# make bench [SCENES="a.yaml b.yaml"] [BENCH_FLAGS=--help]
# It needs the packages of `scripts/install-packages bench`.
EXTRA_PROGRAMS += bench-llvmpipe
CLEANFILES += bench-llvmpipe
bench_llvmpipe_CPPFLAGS = $(AM_CPPFLAGS) -I$(top_srcdir)/tests $(IMPORT_CFLAGS)
bench_llvmpipe_LDADD = libmodel.la $(IMPORT_LIBS) -lEGL -lOpenGL
bench_llvmpipe_SOURCES = \
	tests/bench/peer.c \
	tests/bench/peer.h \
	tests/bench/peer_material.c \
	tests/bench/peer_model.c \
	tests/bench/peer_splats.c

EXTRA_PROGRAMS += bench-cores
CLEANFILES += bench-cores
bench_cores_LDADD = libcore.la
bench_cores_LDFLAGS = -Wl,--wrap=pool_run,--wrap=pool_size
bench_cores_SOURCES = tests/bench/cores.c

EXTRA_DIST += \
	tests/bench/llvmpipe.py \
	tests/bench/peer.glsl \
	tests/bench/program.py \
	tests/bench/race.py \
	tests/bench/reports.py \
	tests/bench/splats.py \
	tests/bench/workloads.py

PHONY_TARGETS += bench
bench: all
	$(MAKE) $(AM_MAKEFLAGS) bench-llvmpipe bench-cores
	$(AM_V_at)$(PYTHON) -B $(srcdir)/tests/bench/race.py $(BENCH_FLAGS) $(SCENES)
