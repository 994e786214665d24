libimport_la_SOURCES += \
	src/import/clouds/binary.c \
	src/import/clouds/binary.h \
	src/import/clouds/cells.c \
	src/import/clouds/cells.h \
	src/import/clouds/cloud.c \
	src/import/clouds/cloud.h \
	src/import/clouds/columns.c \
	src/import/clouds/columns.h \
	src/import/clouds/las.c \
	src/import/clouds/laz.c \
	src/import/clouds/laz.h \
	src/import/clouds/lines.c \
	src/import/clouds/lines.h \
	src/import/clouds/pcd.c \
	src/import/clouds/tint.c \
	src/import/clouds/tint.h \
	src/import/clouds/xyz.c

# A library of its own, for the reason that draco/Makefile.am gives.
noinst_LTLIBRARIES += libistreamshim.la
libimport_la_LIBADD += libistreamshim.la
libistreamshim_la_SOURCES = \
	src/import/clouds/istream.cpp \
	src/import/clouds/istream.h
