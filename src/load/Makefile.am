libcore_la_SOURCES += \
	src/load/document.h \
	src/load/load.h \
	src/load/type.h \
	src/load/model.h

include src/load/sections/Makefile.am
