libimport_la_SOURCES += \
	src/import/pictures/host.c \
	src/import/pictures/host.h \
	src/import/pictures/module.h \
	src/import/pictures/svg.c \
	src/import/pictures/svg.h

# Built as a program is, since libtool would hide a library in .libs, away from the helper.
pkglibexec_PROGRAMS += vitrine-pictures.so
EXTRA_vitrine_import_DEPENDENCIES = vitrine-pictures.so$(EXEEXT)
vitrine_pictures_so_CPPFLAGS = -I$(top_srcdir)/src $(PICTURES_CFLAGS)
vitrine_pictures_so_CFLAGS = $(AM_CFLAGS) -fPIC
vitrine_pictures_so_CXXFLAGS = $(AM_CXXFLAGS) -fPIC -fvisibility=hidden
vitrine_pictures_so_LINK = $(CXX) $(AM_CXXFLAGS) $(CXXFLAGS) $(LDFLAGS) -shared -Wl,--as-needed -o $@
vitrine_pictures_so_LDADD = $(PICTURES_LIBS)
vitrine_pictures_so_SOURCES = \
	src/import/pictures/exr.cpp \
	src/import/pictures/tiff.c
