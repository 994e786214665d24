check_PROGRAMS += test-console
TESTS += test-console
test_console_CPPFLAGS = $(TEST_CPPFLAGS)
test_console_LDADD = libcli.la $(TEST_LDADD)
test_console_LDFLAGS = -Wl,--wrap=headless_open
test_console_SOURCES = $(MOCK_MACHINE) \
	tests/console/fixture.c \
	tests/console/fixture.h \
	tests/console/camera.c \
	tests/console/configuration.c \
	tests/console/frames.c \
	tests/console/gestures.c \
	tests/console/screens.c \
	tests/console/window.c
EXTRA_DIST += tests/console/box.yaml
