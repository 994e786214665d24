check_PROGRAMS += test-overlay
TESTS += test-overlay
test_overlay_CPPFLAGS = $(TEST_CPPFLAGS)
test_overlay_LDADD = $(TEST_LDADD)
test_overlay_SOURCES = \
	tests/overlay/fitting.c \
	tests/overlay/fixture.c \
	tests/overlay/fixture.h \
	tests/overlay/keys.c \
	tests/overlay/layout.c \
	tests/overlay/polygon.c \
	tests/overlay/ruler.c \
	tests/overlay/seed_fill.c \
	tests/overlay/text.c
EXTRA_DIST += tests/overlay/flag.svg tests/overlay/no-fonts.conf
