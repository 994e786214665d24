libmodel_la_SOURCES += \
	src/scene/animation.h \
	src/scene/bundles.c \
	src/scene/camera.h \
	src/scene/environment.h \
	src/scene/exhibit.c \
	src/scene/exhibit.h \
	src/scene/image.h \
	src/scene/light.h \
	src/scene/material.h \
	src/scene/portals.h \
	src/scene/relief.h \
	src/scene/scene.h \
	src/scene/texture.c \
	src/scene/texture.h \
	src/scene/transform.c \
	src/scene/transform.h
