libimport_la_SOURCES += \
	src/import/cad/builder.c \
	src/import/cad/builder.h \
	src/import/cad/cad.c \
	src/import/cad/cad.h \
	src/import/cad/module.h

# Built as a program is, since libtool would hide a library in .libs, away from the helper.
CAD_MODULE =
if HAVE_OPENCASCADE
CAD_MODULE += vitrine-cad.so$(EXEEXT)
pkglibexec_PROGRAMS += vitrine-cad.so
endif
vitrine_cad_so_CPPFLAGS = -I$(top_srcdir)/src $(OCCT_CFLAGS)
vitrine_cad_so_CXXFLAGS = $(AM_CXXFLAGS) -fPIC -fvisibility=hidden
vitrine_cad_so_LINK = $(CXX) $(vitrine_cad_so_CXXFLAGS) $(CXXFLAGS) $(LDFLAGS) -shared -Wl,-z,defs -o $@
vitrine_cad_so_LDADD = $(OCCT_FORMAT_LIBS) -lTKXSBase -lTKXCAF -lTKLCAF -lTKMesh -lTKTopAlgo \
	-lTKBRep -lTKGeomBase -lTKG3d -lTKMath -lTKernel
vitrine_cad_so_SOURCES = \
	src/import/cad/occt/assembly.cpp \
	src/import/cad/occt/document.hpp \
	src/import/cad/occt/iges.cpp \
	src/import/cad/occt/module.cpp \
	src/import/cad/occt/step.cpp \
	src/import/cad/occt/tessellation.cpp
