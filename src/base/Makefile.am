libmodel_la_SOURCES += \
	src/base/array.c \
	src/base/array.h \
	src/base/clock.h \
	src/base/color.c \
	src/base/color.h \
	src/base/encoding.c \
	src/base/encoding.h \
	src/base/error.c \
	src/base/error.h \
	src/base/file.c \
	src/base/file.h \
	src/base/hash.h \
	src/base/json.h \
	src/base/log.c \
	src/base/log.h \
	src/base/loop.c \
	src/base/loop.h \
	src/base/macros.h \
	src/base/path.c \
	src/base/path.h \
	src/base/pixels.h \
	src/base/pool.c \
	src/base/pool.h \
	src/base/space.c \
	src/base/space.h \
	src/base/text.c \
	src/base/text.h
