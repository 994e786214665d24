libcore_la_SOURCES += \
	src/load/load.h \
	src/load/model.h
