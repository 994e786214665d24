libcore_la_SOURCES += \
	src/load/document.h \
	src/load/exhibit.c \
	src/load/exhibit.h \
	src/load/exhibit_actions.c \
	src/load/exhibit_items.c \
	src/load/exhibit_reader.h \
	src/load/load.h \
	src/load/playlist.c \
	src/load/playlist.h \
	src/load/setting.c \
	src/load/setting.h \
	src/load/type.h

# The daemon's side of the import helper, apart so that fuzzers can link it alone.
noinst_LTLIBRARIES += libmodelfile.la
libcore_la_LIBADD += libmodelfile.la
libmodelfile_la_SOURCES = \
	src/load/helper.c \
	src/load/helper.h \
	src/load/model.c \
	src/load/model.h \
	src/load/model_place.c \
	src/load/model_private.h \
	src/load/reply.c \
	src/load/reply.h

include src/load/sections/Makefile.am
