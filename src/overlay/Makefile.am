libcore_la_SOURCES += \
	src/overlay/bitmap.c \
	src/overlay/bitmap.h \
	src/overlay/font_check.c \
	src/overlay/font_check.h \
	src/overlay/fonts.c \
	src/overlay/fonts.h \
	src/overlay/layout.c \
	src/overlay/leader.c \
	src/overlay/overlay.c \
	src/overlay/overlay.h \
	src/overlay/paint.c \
	src/overlay/paragraph.c \
	src/overlay/paragraph.h \
	src/overlay/pins.c \
	src/overlay/pins.h \
	src/overlay/polygon.c \
	src/overlay/polygon.h \
	src/overlay/seed_fill.c \
	src/overlay/seed_fill.h \
	src/overlay/sprites.c \
	src/overlay/stroke_font.c \
	src/overlay/stroke_font.h \
	src/overlay/text.c \
	src/overlay/text.h \
	src/overlay/widgets.h
