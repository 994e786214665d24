# One non-recursive build: each folder lists its own files in a fragment.
ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -I$(top_srcdir)/src -I$(top_srcdir)/include \
	-DPKGLIBEXECDIR='"$(pkglibexecdir)"' $(CORE_CFLAGS)
AM_CFLAGS = -std=gnu11 -pthread -fno-math-errno -fno-semantic-interposition $(WARNING_CFLAGS)
AM_CXXFLAGS = -std=gnu++17 -pthread $(WARNING_CXXFLAGS)

bin_PROGRAMS =
check_LTLIBRARIES =
check_PROGRAMS =
EXTRA_PROGRAMS =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = LICENSE debian
TESTS =
PHONY_TARGETS =
.PHONY: $(PHONY_TARGETS)

# libmodel is what the import helper shares with the daemon: base, geometry and scene.
# libcore is all the rest, with its private symbols visible to the program and the tests.
noinst_LTLIBRARIES = libmodel.la libcore.la
libmodel_la_SOURCES =
libmodel_la_LIBADD = $(MESHOPT_LIBS) -lm
libcore_la_SOURCES =
libcore_la_LIBADD = libmodel.la $(CORE_LIBS)

include src/base/Makefile.am
include src/geometry/Makefile.am
include src/scene/Makefile.am

include src/import/Makefile.am
include src/load/Makefile.am

include src/overlay/Makefile.am
include src/render/Makefile.am

include src/display/Makefile.am
include src/display/window/Makefile.am
include src/input/Makefile.am
include src/kiosk/Makefile.am

include src/api/Makefile.am
include src/cli/Makefile.am
include src/web/Makefile.am
include src/fleet/Makefile.am

include scenes/Makefile.am

include desktop/Makefile.am
include systemd/Makefile.am

include docs/Makefile.am
include man/Makefile.am
include scripts/Makefile.am

include tests/Makefile.am
