check_PROGRAMS += test-cache
TESTS += test-cache
test_cache_CPPFLAGS = $(TEST_CPPFLAGS)
test_cache_LDADD = $(TEST_LDADD)
test_cache_LDFLAGS = -Wl,--wrap=helper_init
test_cache_SOURCES = \
	tests/cache/fixture.c \
	tests/cache/fixture.h \
	tests/cache/light.c \
	tests/cache/loading.c \
	tests/cache/mutations.c \
	tests/cache/staleness.c \
	tests/cache/store.c \
	tests/fuzz/records.c \
	tests/fuzz/records.h
