# All builds of the kernels share their source, so one of them with its assertions checks them all.
check_LTLIBRARIES += libkernels-checked.la
libkernels_checked_la_SOURCES = $(KERNEL_FILES)
libkernels_checked_la_CFLAGS = $(CHECKED_KERNEL_CFLAGS) -DSIMD_GENERIC
libkernels_checked_la_LIBADD = librender.la $(VECTOR_KERNELS)

check_PROGRAMS += test-render
TESTS += test-render
test_render_CPPFLAGS = $(TEST_CPPFLAGS)
test_render_LDADD = libkernels-checked.la libmodel.la $(HARNESS_LIBS)
test_render_LDFLAGS = \
	-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=reallocarray,--wrap=posix_memalign
test_render_SOURCES = \
	tests/render/agreement.c \
	tests/render/allocation.c \
	tests/render/canvas.c \
	tests/render/clusters.c \
	tests/render/coverage.c \
	tests/render/detail.c \
	tests/render/fixture.c \
	tests/render/fixture.h \
	tests/render/indirect_change.c \
	tests/render/indirect_light.c \
	tests/render/indirect_scene.h \
	tests/render/invariance.c \
	tests/render/lights.c \
	tests/render/motion.c \
	tests/render/optics.c \
	tests/render/output.c \
	tests/render/plates.c \
	tests/render/point_reference.c \
	tests/render/point_reference.h \
	tests/render/points.c \
	tests/render/reference.c \
	tests/render/reference.h \
	tests/render/reference_light.c \
	tests/render/splat_reference.c \
	tests/render/splat_reference.h \
	tests/render/splats.c \
	tests/render/surfaces.c \
	tests/render/tools.c
