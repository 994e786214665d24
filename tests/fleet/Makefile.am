check_PROGRAMS += test-fleet
TESTS += test-fleet
test_fleet_CPPFLAGS = $(TEST_CPPFLAGS)
test_fleet_LDADD = libcli.la $(TEST_LDADD)
test_fleet_SOURCES = \
	tests/fleet/clock.c \
	tests/fleet/election.c \
	tests/fleet/moment.c \
	tests/fleet/names.c \
	tests/fleet/payload.c

EXTRA_PROGRAMS += fuzz-fleet
fuzz_fleet_SOURCES = tests/fuzz/fleet.c
fuzz_fleet_CPPFLAGS = $(FUZZ_CPPFLAGS)
fuzz_fleet_LDFLAGS = $(FUZZ_LINKING)
fuzz_fleet_LDADD = libcli.la libcore.la

EXTRA_DIST += \
	scripts/demo-wall \
	tests/fleet/fleet_fixture.py \
	tests/fleet/measure_fleet.py \
	tests/fleet/measure_wall.py \
	tests/fleet/test_discovery.py \
	tests/fleet/test_inputs.py \
	tests/fleet/test_requests.py \
	tests/fleet/test_rights.py \
	tests/fleet/test_wall.py

# These need the packages of `scripts/install-packages broker`, and the last those of `network`.
PHONY_TARGETS += check-fleet check-wall bench-fleet bench-wall
check-fleet: vitrine vitrine-import
	$(AM_V_at)$(PYTHON) -B -m unittest discover --verbose -s $(srcdir)/tests/fleet -p 'test_[!w]*.py'
check-wall: vitrine vitrine-import
	$(AM_V_at)$(PYTHON) -B -m unittest discover --verbose -s $(srcdir)/tests/fleet -p test_wall.py
bench-fleet: vitrine vitrine-import
	$(AM_V_at)$(PYTHON) -B $(srcdir)/tests/fleet/measure_fleet.py
bench-wall: vitrine vitrine-import
	$(AM_V_at)$(PYTHON) -B $(srcdir)/tests/fleet/measure_wall.py
