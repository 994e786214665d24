libcore_la_SOURCES += \
	src/render/renderer.h
