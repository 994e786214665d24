libcore_la_SOURCES += \
	src/load/demo.h \
	src/load/document.c \
	src/load/document_override.c \
	src/load/document_parse.c \
	src/load/load.c \
	src/load/lookup.c \
	src/load/lookup.h \
	src/load/scene_file.c \
	src/load/scene_file.h \
	src/load/type.c \
	src/load/type_check.c \
	src/load/sections/assembly.c \
	src/load/sections/assembly.h \
	src/load/sections/cameras.c \
	src/load/sections/keyframes.c \
	src/load/sections/lights.c \
	src/load/sections/look.c \
	src/load/sections/materials.c \
	src/load/sections/meshes.c \
	src/load/sections/models.c \
	src/load/sections/nodes.c \
	src/load/sections/pictures.c \
	src/load/sections/placement.c \
	src/load/sections/rooms.c \
	src/load/sections/sections.h \
	src/load/sections/shapes.c

# The demo is compiled in, so that it needs no file.
nodist_libcore_la_SOURCES = src/load/demo.c
CLEANFILES += src/load/demo.c
src/load/demo.c: $(srcdir)/scenes/demo.yaml
	$(AM_V_GEN)$(MKDIR_P) src/load && { \
		echo '#include "load/demo.h"'; \
		echo 'const char demo_scene[] ='; \
		sed -e 's/[\\"]/\\&/g' -e 's/.*/"&\\n"/' $(srcdir)/scenes/demo.yaml; \
		echo ';'; } >$@.tmp && mv $@.tmp $@
