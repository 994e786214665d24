# make check-guest [GUEST_TESTS="-k rotation"]
# It needs the packages of `scripts/install-packages guest`, and fetches Debian's kernel once.
EXTRA_PROGRAMS += guest-tool
CLEANFILES += guest-tool guest-seen.png guest-expected.png
guest_tool_SOURCES = tests/guest/tool.c

EXTRA_DIST += \
	tests/guest/boot.py \
	tests/guest/case.py \
	tests/guest/init \
	tests/guest/machine.py \
	tests/guest/still.yaml \
	tests/guest/test_cache.py \
	tests/guest/test_cards.py \
	tests/guest/test_console.py \
	tests/guest/test_downloads.py \
	tests/guest/test_exhibits.py \
	tests/guest/test_hours.py \
	tests/guest/test_page.py \
	tests/guest/test_panel.py \
	tests/guest/test_screens.py \
	tests/guest/touch.py \
	tests/guest/wedge.obj

PHONY_TARGETS += check-guest
check-guest: vitrine vitrine-import guest-tool $(CAD_MODULE) $(WEB_MODULE)
	$(AM_V_at)$(PYTHON) -B -m unittest discover --verbose --buffer -s $(srcdir)/tests/guest $(GUEST_TESTS)
