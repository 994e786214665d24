libimport_la_SOURCES += \
	src/import/archive/archive.c \
	src/import/archive/archive.h \
	src/import/archive/budget.c \
	src/import/archive/budget.h \
	src/import/archive/choose.c \
	src/import/archive/choose.h \
	src/import/archive/gzip.c \
	src/import/archive/gzip.h \
	src/import/archive/tar.c \
	src/import/archive/tar.h
