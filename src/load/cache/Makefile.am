# The cache on disk. Its store knows nothing of scenes.
noinst_LTLIBRARIES += libcache.la
libcore_la_LIBADD += libcache.la
libcache_la_SOURCES = \
	src/load/cache/backing.c \
	src/load/cache/backing.h \
	src/load/cache/cache.c \
	src/load/cache/cache.h \
	src/load/cache/cache_private.h \
	src/load/cache/digest.c \
	src/load/cache/digest.h \
	src/load/cache/folder.c \
	src/load/cache/folder.h \
	src/load/cache/inputs.c \
	src/load/cache/inputs.h \
	src/load/cache/light.c \
	src/load/cache/light.h \
	src/load/cache/mapping.c \
	src/load/cache/mapping.h \
	src/load/cache/options.h \
	src/load/cache/outlines.c \
	src/load/cache/prepared.c \
	src/load/cache/prepared.h \
	src/load/cache/record.c \
	src/load/cache/record.h \
	src/load/cache/store.c \
	src/load/cache/store.h
