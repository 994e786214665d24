# make soak [SOAK_SECONDS=1800]
EXTRA_PROGRAMS += vitrine-visited
CLEANFILES += vitrine-visited soak.log
vitrine_visited_SOURCES = $(vitrine_SOURCES) tests/soak/gauge.c tests/soak/visitor.c
vitrine_visited_LDADD = $(vitrine_LDADD)
vitrine_visited_LDFLAGS = -Wl,--wrap=kiosk_create
EXTRA_DIST += tests/soak/soak.py

SOAK_SECONDS = 1800
PHONY_TARGETS += soak
soak: vitrine-visited vitrine-import
	$(AM_V_at)$(PYTHON) -B $(srcdir)/tests/soak/soak.py ./vitrine-visited $(SOAK_SECONDS)
