libcore_la_SOURCES += \
	src/display/devices.c \
	src/display/devices.h \
	src/display/display.c \
	src/display/display.h \
	src/display/fbdev.c \
	src/display/headless.c \
	src/display/kms.c \
	src/display/kms.h \
	src/display/kms_atomic.c \
	src/display/kms_buffer.c \
	src/display/kms_legacy.c \
	src/display/kms_mode.c \
	src/display/kms_object.c \
	src/display/kms_route.c \
	src/display/options.h \
	src/display/output.c \
	src/display/output.h \
	src/display/search.c \
	src/display/search.h \
	src/display/seat.c \
	src/display/seat.h \
	src/display/seat_manager.h \
	src/display/survey.c \
	src/display/survey.h \
	src/display/swapchain.c \
	src/display/swapchain.h \
	src/display/vt.c \
	src/display/vt.h

if HAVE_LIBSEAT
libcore_la_SOURCES += src/display/seat_manager.c
else
libcore_la_SOURCES += src/display/seat_manager_none.c
endif
