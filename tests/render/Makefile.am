check_PROGRAMS += test-render
TESTS += test-render
test_render_CPPFLAGS = $(TEST_CPPFLAGS)
test_render_LDADD = librender.la libmodel.la $(HARNESS_LIBS)
test_render_LDFLAGS = \
	-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=reallocarray,--wrap=posix_memalign
test_render_SOURCES = \
	tests/render/agreement.c \
	tests/render/allocation.c \
	tests/render/clusters.c \
	tests/render/coverage.c \
	tests/render/fixture.c \
	tests/render/fixture.h \
	tests/render/invariance.c \
	tests/render/lights.c \
	tests/render/output.c \
	tests/render/reference.c \
	tests/render/reference.h \
	tests/render/reference_light.c \
	tests/render/surfaces.c
