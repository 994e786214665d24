libcore_la_SOURCES += \
	src/input/event.h
