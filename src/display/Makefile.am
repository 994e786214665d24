libcore_la_SOURCES += \
	src/display/backend.c \
	src/display/backend.h \
	src/display/devices.c \
	src/display/devices.h \
	src/display/display.c \
	src/display/display.h \
	src/display/fbdev.c \
	src/display/headless.c \
	src/display/options.h \
	src/display/output.c \
	src/display/output.h \
	src/display/probe.c \
	src/display/probe.h \
	src/display/search.c \
	src/display/search.h \
	src/display/survey.c \
	src/display/survey.h \
	src/display/swapchain.c \
	src/display/swapchain.h \
	src/display/kms/atomic.c \
	src/display/kms/buffer.c \
	src/display/kms/card.c \
	src/display/kms/kms.h \
	src/display/kms/legacy.c \
	src/display/kms/mode.c \
	src/display/kms/object.c \
	src/display/kms/output.c \
	src/display/kms/route.c \
	src/display/seat/manager.h \
	src/display/seat/seat.c \
	src/display/seat/seat.h \
	src/display/seat/vt.c \
	src/display/seat/vt.h

if HAVE_LIBSEAT
libcore_la_SOURCES += src/display/seat/manager.c
else
libcore_la_SOURCES += src/display/seat/manager_none.c
endif
