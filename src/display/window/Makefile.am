libcore_la_SOURCES += \
	src/display/window/desktop.c \
	src/display/window/desktop.h \
	src/display/window/window.h

if HAVE_SDL
libcore_la_SOURCES += \
	src/display/window/events.c \
	src/display/window/events.h \
	src/display/window/keymap.c \
	src/display/window/keymap.h \
	src/display/window/sdl.c \
	src/display/window/sdl.h \
	src/display/window/window.c
else
libcore_la_SOURCES += src/display/window/window_none.c
endif
