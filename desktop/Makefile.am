# What file managers need in order to show thumbnails of models.
EXTRA_DIST += desktop/vitrine.thumbnailer.in

thumbnailerdir = $(datadir)/thumbnailers
thumbnailer_DATA = desktop/vitrine.thumbnailer
mimepackagedir = $(datadir)/mime/packages
dist_mimepackage_DATA = desktop/vitrine.xml

CLEANFILES += desktop/vitrine.thumbnailer
desktop/vitrine.thumbnailer: desktop/vitrine.thumbnailer.in Makefile
	$(AM_V_GEN)$(MKDIR_P) desktop && \
	sed -e 's|@bindir[@]|$(bindir)|' -e :more -e '/\\$$/{N;s/\\\n *//;b more' -e '}' \
		$(srcdir)/desktop/vitrine.thumbnailer.in >$@

# Only where desktops look. A package leaves this to its trigger.
REFRESH_MIME_TYPES = case "$(DESTDIR)$(datadir)" in /usr/share | /usr/local/share) \
	! command -v update-mime-database >/dev/null || update-mime-database "$(datadir)/mime";; esac
install-data-hook uninstall-hook:
	$(REFRESH_MIME_TYPES)
