EXTRA_DIST += systemd/vitrine.service.in systemd/vitrine.conf systemd/sysusers.d/vitrine.conf
EXTRA_DIST += systemd/vitrine-web.socket systemd/web.conf
dist_pkgdata_DATA = systemd/mosquitto.acl systemd/mosquitto.conf systemd/mqtt.conf

if INSTALL_UNIT
systemdsystemunit_DATA = systemd/vitrine.service systemd/vitrine-web.socket
dropindir = $(pkgdatadir)
dropin_DATA = systemd/web.conf
endif
if INSTALL_SYSUSERS
sysusers_DATA = systemd/sysusers.d/vitrine.conf
endif

CLEANFILES += systemd/vitrine.service
systemd/vitrine.service: systemd/vitrine.service.in Makefile
	$(AM_V_GEN)$(MKDIR_P) systemd && \
	sed 's|@bindir[@]|$(bindir)|' $(srcdir)/systemd/vitrine.service.in >$@

# A configuration that has been edited is neither replaced nor removed.
installed_configuration = $(DESTDIR)$(sysconfdir)/vitrine/vitrine.conf
install-data-local:
	$(MKDIR_P) "$(DESTDIR)$(sysconfdir)/vitrine"
	test -e "$(installed_configuration)" || \
	$(INSTALL_DATA) $(srcdir)/systemd/vitrine.conf "$(installed_configuration)"

uninstall-local:
	if cmp -s $(srcdir)/systemd/vitrine.conf "$(installed_configuration)"; then \
	rm "$(installed_configuration)"; fi
