check_PROGRAMS += test-cli
TESTS += test-cli
test_cli_CPPFLAGS = $(TEST_CPPFLAGS)
test_cli_LDADD = libcli.la $(TEST_LDADD)
test_cli_SOURCES = \
	tests/cli/bench.c \
	tests/cli/cache.c \
	tests/cli/check.c \
	tests/cli/frame_name.c \
	tests/cli/options.c \
	tests/cli/program.c \
	tests/cli/program.h \
	tests/cli/render.c \
	tests/cli/repeats.c \
	tests/cli/thumbnail.c \
	tests/cli/usage.c \
	tests/cli/y4m_writer.c
