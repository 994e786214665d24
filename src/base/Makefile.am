libmodel_la_SOURCES += \
	src/base/array.c \
	src/base/array.h \
	src/base/clock.h \
	src/base/color.c \
	src/base/color.h \
	src/base/error.c \
	src/base/error.h \
	src/base/hash.h \
	src/base/log.c \
	src/base/log.h \
	src/base/macros.h \
	src/base/pixels.h \
	src/base/pool.c \
	src/base/pool.h \
	src/base/space.c \
	src/base/space.h \
	src/base/text.c \
	src/base/text.h
