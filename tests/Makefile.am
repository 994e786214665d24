TEST_CPPFLAGS = $(AM_CPPFLAGS) -I$(top_srcdir)/tests $(CHECK_CFLAGS) \
	-DSOURCE_DIR='"$(abs_top_srcdir)"' -DBUILD_DIR='"$(abs_top_builddir)"'
HARNESS_LIBS = libharness.la $(CHECK_LIBS)
TEST_LDADD = libcore.la $(HARNESS_LIBS)

# As in the harness, for the tests that are scripts.
AM_TESTS_ENVIRONMENT = export XDG_CACHE_HOME='$(abs_top_builddir)/test-cache-home';
mostlyclean-local:
	rm -rf test-cache-home

include tests/bench/Makefile.am
include tests/desktop/Makefile.am
include tests/guest/Makefile.am
include tests/fuzz/Makefile.am
include tests/soak/Makefile.am
include tests/window/Makefile.am

check_LTLIBRARIES += libharness.la
libharness_la_CPPFLAGS = $(TEST_CPPFLAGS)
libharness_la_SOURCES = tests/harness.c tests/harness.h tests/scratch.c tests/scratch.h

include tests/api/Makefile.am
include tests/base/Makefile.am
include tests/cache/Makefile.am
include tests/cli/Makefile.am
include tests/compatibility/Makefile.am
include tests/render/Makefile.am
include tests/geometry/Makefile.am
include tests/import/Makefile.am
include tests/scene/Makefile.am
include tests/scene_file/Makefile.am
include tests/mock/Makefile.am
include tests/display/Makefile.am
include tests/console/Makefile.am
include tests/overlay/Makefile.am
include tests/stage/Makefile.am
include tests/web/Makefile.am
include tests/fleet/Makefile.am
