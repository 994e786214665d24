# The manual pages are made from docs/, so that nothing is written twice.
EXTRA_DIST += man/prepare.awk

if HAVE_LOWDOWN
nodist_man_MANS = vitrine.1 vitrine-scene.5 vitrine.conf.5
CLEANFILES += $(nodist_man_MANS)

# Follows "page=FILE summary=TEXT;".
MAKE_MANUAL = target=$@ && \
	$(AWK) -v name="$${target%.*} - $$summary" -v docdir='$(docdir)' \
		-f $(srcdir)/man/prepare.awk $(srcdir)/$$page >$@.md && \
	$(LOWDOWN) -s -Tman --out-no-smarty --parse-no-metadata --parse-no-super \
		-M title="$$(echo $${target%.*} | tr a-z A-Z)" -M section=$${target\#\#*.} \
		-M source='$(PACKAGE_STRING)' -M date="$$(date -u -r $(srcdir)/$$page +%F)" -o $@ $@.md && \
	rm $@.md

vitrine.1: docs/commands.md man/prepare.awk
	$(AM_V_GEN)page=docs/commands.md summary='show 3D models on a Linux console'; $(MAKE_MANUAL)
vitrine-scene.5: docs/scenes.md man/prepare.awk
	$(AM_V_GEN)page=docs/scenes.md summary='scene files for vitrine'; $(MAKE_MANUAL)
vitrine.conf.5: docs/configuration.md man/prepare.awk
	$(AM_V_GEN)page=docs/configuration.md summary='configuration of vitrine'; $(MAKE_MANUAL)
endif
