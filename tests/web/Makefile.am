check_PROGRAMS += test-web
TESTS += test-web tests/web/run.sh
test_web_CPPFLAGS = $(TEST_CPPFLAGS)
test_web_LDADD = libcli.la $(TEST_LDADD)
test_web_SOURCES = tests/web/rate.c
AM_TESTS_ENVIRONMENT += export PYTHON='$(PYTHON)';

EXTRA_PROGRAMS += fuzz-web
fuzz_web_SOURCES = tests/fuzz/web.c
fuzz_web_CPPFLAGS = $(FUZZ_CPPFLAGS)
fuzz_web_LDFLAGS = $(FUZZ_LINKING)
fuzz_web_LDADD = libcli.la libcore.la

EXTRA_DIST += \
	tests/web/browse.py \
	tests/web/chromium_case.py \
	tests/web/measure_page.py \
	tests/web/run.sh \
	tests/web/test_access.py \
	tests/web/test_confinement.py \
	tests/web/test_saving.py \
	tests/web/test_stream.py \
	tests/web/web_fixture.py

# These two need the packages of `scripts/install-packages browser`.
PHONY_TARGETS += check-browser bench-web
check-browser: vitrine vitrine-import $(WEB_MODULE)
	$(AM_V_at)$(PYTHON) -B $(srcdir)/tests/web/browse.py --verbose
bench-web: vitrine vitrine-import $(WEB_MODULE)
	$(AM_V_at)$(PYTHON) -B $(srcdir)/tests/web/measure_page.py
