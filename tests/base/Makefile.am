check_PROGRAMS += test-base
TESTS += test-base
test_base_CPPFLAGS = $(TEST_CPPFLAGS)
test_base_LDADD = libmodel.la $(HARNESS_LIBS)
test_base_SOURCES = \
	tests/base/cgroup.c \
	tests/base/loop.c \
	tests/base/encoding.c \
	tests/base/hours.c \
	tests/base/pool.c \
	tests/base/text.c
