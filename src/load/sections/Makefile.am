libscenefile_la_SOURCES += \
	src/load/sections/assembly.c \
	src/load/sections/assembly.h \
	src/load/sections/cameras.c \
	src/load/sections/dimensions.c \
	src/load/sections/dimensions.h \
	src/load/sections/displacement.c \
	src/load/sections/fitting.c \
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
