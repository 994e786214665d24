libcore_la_SOURCES += \
	src/input/evdev.c \
	src/input/evdev.h \
	src/input/event.h \
	src/input/gestures.c \
	src/input/gestures.h \
	src/input/input.c \
	src/input/input.h \
	src/input/panel.c \
	src/input/panel.h \
	src/input/translator.c \
	src/input/translator.h
