check_PROGRAMS += test-display
TESTS += test-display
test_display_CPPFLAGS = $(TEST_CPPFLAGS)
test_display_LDADD = $(TEST_LDADD)
test_display_SOURCES = $(MOCK_MACHINE) \
	tests/display/choice.c \
	tests/display/fbdev.c \
	tests/display/flips.c \
	tests/display/outputs.c \
	tests/display/recovery.c \
	tests/display/viewer.c \
	tests/display/viewer.h
