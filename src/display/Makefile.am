libcore_la_SOURCES += \
	src/display/options.h
