# The manual pages are made from docs/, so that nothing is written twice.
EXTRA_DIST += man/prepare.awk

if HAVE_LOWDOWN
nodist_man_MANS = vitrine.1 vitrine-ctl.1 vitrine-scene.5 vitrine.conf.5
CLEANFILES += $(nodist_man_MANS)

# Follows "pages='NAME...' summary=TEXT;".
MAKE_MANUAL = target=$@ && set -- $$(printf '$(srcdir)/docs/%s.md ' $$pages) && \
	$(AWK) -v name="$${target%.*} - $$summary" -v docdir='$(docdir)' \
		-f $(srcdir)/man/prepare.awk "$$@" >$@.md && \
	$(LOWDOWN) -s -Tman --out-no-smarty --parse-no-metadata --parse-no-super \
		-M title="$$(echo $${target%.*} | tr a-z A-Z)" -M section=$${target\#\#*.} \
		-M source='$(PACKAGE_STRING)' -M date="$$(date -u -r "$$1" +%F)" -o $@ $@.md && \
	rm $@.md

vitrine.1: docs/commands.md man/prepare.awk
	$(AM_V_GEN)pages=commands summary='show 3D models on a Linux console'; $(MAKE_MANUAL)
vitrine-ctl.1: docs/control.md man/prepare.awk
	$(AM_V_GEN)pages=control summary='control a running vitrine'; $(MAKE_MANUAL)
vitrine-scene.5: docs/scenes.md docs/exhibits.md docs/machines.md man/prepare.awk
	$(AM_V_GEN)pages='scenes exhibits machines' summary='scene files for vitrine'; $(MAKE_MANUAL)
vitrine.conf.5: docs/configuration.md man/prepare.awk
	$(AM_V_GEN)pages=configuration summary='configuration of vitrine'; $(MAKE_MANUAL)
endif
