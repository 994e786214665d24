libcore_la_SOURCES += \
	src/kiosk/governor.c \
	src/kiosk/governor.h \
	src/kiosk/kiosk.c \
	src/kiosk/kiosk_frames.c \
	src/kiosk/kiosk_input.c \
	src/kiosk/kiosk_keys.c \
	src/kiosk/kiosk_private.h \
	src/kiosk/meter.c \
	src/kiosk/meter.h \
	src/kiosk/painter.c \
	src/kiosk/painter.h \
	src/kiosk/pointer.c \
	src/kiosk/pointer.h \
	src/kiosk/rig.c \
	src/kiosk/rig.h \
	src/kiosk/steering.c \
	src/kiosk/steering.h \
	src/kiosk/offscreen.c \
	src/kiosk/offscreen.h \
	src/kiosk/kiosk.h
