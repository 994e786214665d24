# Global illumination.
libmodel_la_SOURCES += \
	src/scene/indirect/blur.c \
	src/scene/indirect/blur.h \
	src/scene/indirect/body.c \
	src/scene/indirect/body.h \
	src/scene/indirect/density.c \
	src/scene/indirect/density.h \
	src/scene/indirect/facets.c \
	src/scene/indirect/facets.h \
	src/scene/indirect/field.c \
	src/scene/indirect/field.h \
	src/scene/indirect/illumination.c \
	src/scene/indirect/illumination.h \
	src/scene/indirect/indirect.h \
	src/scene/indirect/job.c \
	src/scene/indirect/job.h \
	src/scene/indirect/lanes.h \
	src/scene/indirect/rays.c \
	src/scene/indirect/rays.h \
	src/scene/indirect/surfels.c \
	src/scene/indirect/surfels.h \
	src/scene/indirect/survey.c \
	src/scene/indirect/survey.h \
	src/scene/indirect/trace.c \
	src/scene/indirect/trace.h \
	src/scene/indirect/transport.c \
	src/scene/indirect/transport.h
