# make check-thumbnails
# It needs the packages of `scripts/install-packages desktop`.
EXTRA_DIST += tests/desktop/test_thumbnails.py

PHONY_TARGETS += check-thumbnails
check-thumbnails: all
	$(AM_V_at)$(PYTHON) -B $(srcdir)/tests/desktop/test_thumbnails.py --verbose
