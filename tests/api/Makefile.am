check_PROGRAMS += test-api
TESTS += test-api tests/api/interface.sh
test_api_CPPFLAGS = $(TEST_CPPFLAGS)
test_api_LDADD = libapi.la $(TEST_LDADD)
test_api_SOURCES = \
	tests/api/abi.c \
	tests/api/display.c \
	tests/api/fixture.c \
	tests/api/fixture.h \
	tests/api/scene.c
EXTRA_DIST += tests/api/examples.sh tests/api/interface.sh tests/api/named.yaml tests/api/values.yaml tests/api/part.obj

installcheck-local:
	CC='$(CC)' PKG_CONFIG_PATH='$(pkgconfigdir)' $(srcdir)/tests/api/examples.sh '$(bindir)/vitrine'
