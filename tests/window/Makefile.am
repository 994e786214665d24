# make check-window [WINDOW_TESTS="-k drop"]
# It needs the packages of `scripts/install-packages window desktop`.
EXTRA_DIST += \
	tests/window/desktops.py \
	tests/window/scene.yaml \
	tests/window/test_window.py

PHONY_TARGETS += check-window
check-window: vitrine vitrine-import
	$(AM_V_at)$(PYTHON) -B -m unittest discover --verbose --buffer -s $(srcdir)/tests/window $(WINDOW_TESTS)
