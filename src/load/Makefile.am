# Scene files, apart so that their fuzzer needs no renderer.
noinst_LTLIBRARIES += libscenefile.la
libcore_la_LIBADD += libscenefile.la
libscenefile_la_SOURCES = \
	src/load/demo.h \
	src/load/document.c \
	src/load/document.h \
	src/load/document_file.c \
	src/load/document_override.c \
	src/load/document_parse.c \
	src/load/exhibit.c \
	src/load/exhibit.h \
	src/load/exhibit_actions.c \
	src/load/exhibit_inputs.c \
	src/load/exhibit_items.c \
	src/load/exhibit_controls.c \
	src/load/exhibit_reader.h \
	src/load/exhibit_text.c \
	src/load/exhibit_text.h \
	src/load/load.c \
	src/load/load.h \
	src/load/lookup.c \
	src/load/lookup.h \
	src/load/exhibit_tool_keys.c \
	src/load/exhibit_tools.c \
	src/load/folder.c \
	src/load/folder.h \
	src/load/playlist.c \
	src/load/playlist.h \
	src/load/scene_file.c \
	src/load/scene_file.h \
	src/load/sections/inside.c \
	src/load/setting.c \
	src/load/setting.h \
	src/load/setting_values.c \
	src/load/setting_values.h \
	src/load/syntax_hints.c \
	src/load/syntax_hints.h \
	src/load/type.c \
	src/load/type.h \
	src/load/type_check.c

# The demo is compiled in, so that it needs no file.
nodist_libscenefile_la_SOURCES = src/load/demo.c
CLEANFILES += src/load/demo.c
src/load/demo.c: $(srcdir)/scenes/demo.yaml
	$(AM_V_GEN)$(MKDIR_P) src/load && { \
		echo '#include "load/demo.h"'; \
		echo 'const char demo_scene[] ='; \
		sed -e 's/[\\"]/\\&/g' -e 's/.*/"&\\n"/' $(srcdir)/scenes/demo.yaml; \
		echo ';'; } >$@.tmp && mv $@.tmp $@

# The daemon's side of the import helper, apart so that fuzzers can link it alone.
noinst_LTLIBRARIES += libmodelfile.la
libcore_la_LIBADD += libmodelfile.la
libmodelfile_la_SOURCES = \
	src/load/archive.c \
	src/load/archive.h \
	src/load/helper.c \
	src/load/helper.h \
	src/load/model.c \
	src/load/model.h \
	src/load/model_place.c \
	src/load/model_private.h \
	src/load/qr_code.c \
	src/load/qr_code.h \
	src/load/reply.c \
	src/load/reply.h

include src/load/cache/Makefile.am
include src/load/sections/Makefile.am
