# libimport is the helper without its main, so that tests and fuzzers can call the readers.
noinst_LTLIBRARIES += libimport.la
libimport_la_CPPFLAGS = $(AM_CPPFLAGS) $(IMPORT_CFLAGS)
libimport_la_LIBADD = $(IMPORT_LIBS)
libimport_la_SOURCES = \
	src/import/3mf/entry.c \
	src/import/3mf/package.c \
	src/import/3mf/package.h \
	src/import/3mf/slicer.c \
	src/import/3mf/slicer.h \
	src/import/3mf/threemf.c \
	src/import/3mf/threemf.h \
	src/import/assimp/animations.c \
	src/import/assimp/assimp.c \
	src/import/assimp/collada.c \
	src/import/assimp/conversion.h \
	src/import/assimp/files.c \
	src/import/assimp/materials.c \
	src/import/assimp/meshes.c \
	src/import/dictionary.c \
	src/import/dictionary.h \
	src/import/files.c \
	src/import/files.h \
	src/import/format.c \
	src/import/gltf/accessor.c \
	src/import/gltf/accessor.h \
	src/import/gltf/animations.c \
	src/import/gltf/buffers.c \
	src/import/gltf/draco.c \
	src/import/gltf/extensions.c \
	src/import/gltf/gltf.c \
	src/import/gltf/gltf.h \
	src/import/gltf/json.c \
	src/import/gltf/materials.c \
	src/import/gltf/meshes.c \
	src/import/gltf/nodes.c \
	src/import/gltf/primitive.h \
	src/import/import.c \
	src/import/import.h \
	src/import/look/gloss.c \
	src/import/look/gloss.h \
	src/import/look/mixing.c \
	src/import/look/mixing.h \
	src/import/look/picture.c \
	src/import/look/picture.h \
	src/import/look/surface.c \
	src/import/look/surface.h \
	src/import/look/textures.c \
	src/import/look/textures.h \
	src/import/memory.c \
	src/import/memory.h \
	src/import/obj/mtl.c \
	src/import/obj/mtl.h \
	src/import/obj/obj.c \
	src/import/off.c \
	src/import/ply/header.c \
	src/import/ply/header.h \
	src/import/ply/ply.c \
	src/import/polish.c \
	src/import/polish.h \
	src/import/readers.h \
	src/import/rigging.c \
	src/import/rigging.h \
	src/import/sandbox.c \
	src/import/sandbox.h \
	src/import/scalar.h \
	src/import/scanner.c \
	src/import/scanner.h \
	src/import/signature.h \
	src/import/soup.c \
	src/import/soup.h \
	src/import/staging.c \
	src/import/staging.h \
	src/import/stl.c \
	src/import/unpack.c \
	src/import/unpack.h \
	src/import/unreadable.c \
	src/import/unreadable.h \
	src/import/uri.c \
	src/import/uri.h

include src/import/archive/Makefile.am

pkglibexec_PROGRAMS = vitrine-import
vitrine_import_SOURCES = src/import/main.c
vitrine_import_LDADD = libimport.la libmodel.la

include src/import/cad/Makefile.am
include src/import/draco/Makefile.am
