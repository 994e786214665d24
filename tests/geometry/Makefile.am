check_PROGRAMS += test-geometry
TESTS += test-geometry
test_geometry_CPPFLAGS = $(TEST_CPPFLAGS)
test_geometry_LDADD = libmodel.la $(HARNESS_LIBS)
test_geometry_SOURCES = \
	tests/geometry/contour.c \
	tests/geometry/detail.c \
	tests/geometry/measure.h \
	tests/geometry/mesh.c \
	tests/geometry/polygon.c \
	tests/geometry/scan.h \
	tests/geometry/shapes.c
