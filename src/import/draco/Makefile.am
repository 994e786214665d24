# A library of its own, since libtool drops -lstdc++ from one that has C++ in it, and the programs
# that link libimport are C.
noinst_LTLIBRARIES += libdracoshim.la
libimport_la_LIBADD += libdracoshim.la -lstdc++
libdracoshim_la_CPPFLAGS = $(AM_CPPFLAGS) $(IMPORT_CFLAGS)
libdracoshim_la_SOURCES = \
	src/import/draco/decoder.cpp \
	src/import/draco/draco.h
