libcore_la_SOURCES += \
	src/kiosk/offscreen.c \
	src/kiosk/offscreen.h \
	src/kiosk/kiosk.h
