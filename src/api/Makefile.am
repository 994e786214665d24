pkginclude_HEADERS = \
	include/vitrine/display.h \
	include/vitrine/log.h \
	include/vitrine/renderer.h \
	include/vitrine/scene.h \
	include/vitrine/vitrine.h

# Tests link libapi, so that they can reach behind it to feed a display with input.
noinst_LTLIBRARIES += libapi.la
libapi_la_SOURCES = \
	src/api/camera.c \
	src/api/display.c \
	src/api/failure.h \
	src/api/handle.c \
	src/api/handle.h \
	src/api/light.c \
	src/api/log.c \
	src/api/material.c \
	src/api/mesh.c \
	src/api/node.c \
	src/api/renderer.c \
	src/api/scene.c

lib_LTLIBRARIES = libvitrine.la
libvitrine_la_SOURCES =
libvitrine_la_LIBADD = libapi.la libcore.la
libvitrine_la_LDFLAGS = -version-info 2:0:1 -Wl,--version-script=$(srcdir)/src/api/libvitrine.sym
EXTRA_libvitrine_la_DEPENDENCIES = src/api/libvitrine.sym
EXTRA_DIST += src/api/libvitrine.sym

pkgconfig_DATA = vitrine.pc

examplesdir = $(docdir)/examples
dist_examples_DATA = examples/draw.c examples/show.c
