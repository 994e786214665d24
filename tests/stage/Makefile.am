check_PROGRAMS += test-stage
TESTS += test-stage
test_stage_CPPFLAGS = $(TEST_CPPFLAGS)
test_stage_LDADD = $(TEST_LDADD)
test_stage_LDFLAGS = -Wl,--wrap=sources_add,--wrap=sources_have_changed,--wrap=slide_destroy \
	-Wl,--wrap=local_time_init,--wrap=timerfd_create
test_stage_SOURCES = \
	tests/fuzz/protocol.c \
	tests/fuzz/protocol.h \
	tests/stage/content.c \
	tests/stage/control.c \
	tests/stage/ctl.c \
	tests/stage/examples.c \
	tests/stage/guide.c \
	tests/stage/hours.c \
	tests/stage/inputs.c \
	tests/stage/live.c \
	tests/stage/mutations.c \
	tests/stage/parts.c \
	tests/stage/progress_bar.c \
	tests/stage/queries.c \
	tests/stage/screens.c \
	tests/stage/stalls.c \
	tests/stage/values.c \
	tests/stage/values.h \
	tests/stage/tools.c \
	tests/stage/visitors.c \
	tests/stage/fixture.c \
	tests/stage/fixture.h
