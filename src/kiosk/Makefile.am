libcore_la_SOURCES += \
	src/kiosk/kiosk.h
