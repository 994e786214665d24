EXTRA_DIST += \
	tests/fleet/fleet_fixture.py \
	tests/fleet/test_access.py \
	tests/fleet/test_discovery.py \
	tests/fleet/test_requests.py

# It needs the packages of `scripts/install-packages broker`.
PHONY_TARGETS += check-fleet
check-fleet: vitrine vitrine-import
	$(AM_V_at)$(PYTHON) -B -m unittest discover --verbose -s $(srcdir)/tests/fleet
