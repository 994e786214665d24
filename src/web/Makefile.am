# The page. The program holds all of it but what needs further libraries, which is in a module.
libcli_la_SOURCES += \
	src/web/address.c \
	src/web/address.h \
	src/web/bridge.c \
	src/web/bridge.h \
	src/web/exchange.c \
	src/web/exchange.h \
	src/web/files/draft.c \
	src/web/files/draft.h \
	src/web/files/scene_text.c \
	src/web/files/scene_text.h \
	src/web/files/uploads.c \
	src/web/files/uploads.h \
	src/web/files/yaml_insert.c \
	src/web/files/yaml_insert.h \
	src/web/gate.c \
	src/web/gate.h \
	src/web/module/module.h \
	src/web/options.h \
	src/web/picture/encoding.c \
	src/web/picture/encoding.h \
	src/web/picture/remote_input.c \
	src/web/picture/remote_input.h \
	src/web/picture/stream.c \
	src/web/picture/stream.h \
	src/web/picture/thumbnails.c \
	src/web/picture/thumbnails.h \
	src/web/picture/tiles.c \
	src/web/picture/tiles.h \
	src/web/picture/viewer.c \
	src/web/picture/viewer.h \
	src/web/protocol.c \
	src/web/protocol.h \
	src/web/rate.h \
	src/web/relay.c \
	src/web/relay.h \
	src/web/routes.c \
	src/web/routes.h \
	src/web/web.c \
	src/web/web.h

PAGE_FILES = \
	src/web/page/api.js \
	src/web/page/author.js \
	src/web/page/dom.js \
	src/web/page/editor.js \
	src/web/page/icon.svg \
	src/web/page/index.html \
	src/web/page/input.js \
	src/web/page/main.js \
	src/web/page/parts.js \
	src/web/page/picture.js \
	src/web/page/playlist.js \
	src/web/page/status.js \
	src/web/page/style.css \
	src/web/page/upload.js
EXTRA_DIST += $(PAGE_FILES) src/web/eslintrc.json src/web/jsconfig.json

# Built as a program is, since libtool would hide a library in .libs, away from the helper.
WEB_MODULE =
if HAVE_WEBSOCKETS
WEB_MODULE += vitrine-web.so$(EXEEXT)
pkglibexec_PROGRAMS += vitrine-web.so
endif
vitrine_web_so_CPPFLAGS = $(AM_CPPFLAGS) $(WEB_CFLAGS)
vitrine_web_so_CFLAGS = $(AM_CFLAGS) -fPIC -fvisibility=hidden
vitrine_web_so_LINK = $(CC) $(vitrine_web_so_CFLAGS) $(CFLAGS) $(LDFLAGS) -shared -o $@
vitrine_web_so_LDADD = $(WEB_LIBS)
vitrine_web_so_SOURCES = \
	src/web/module/jpeg.c \
	src/web/module/module.h \
	src/web/module/parts.h \
	src/web/module/server.c
nodist_vitrine_web_so_SOURCES = src/web/module/page.c

# The page's files as arrays of bytes.
CLEANFILES += src/web/module/page.c
EXTRA_DIST += src/web/module/embed
src/web/module/page.c: $(PAGE_FILES) src/web/module/embed
	$(AM_V_GEN)$(MKDIR_P) src/web/module && \
	(cd $(srcdir) && $(SHELL) src/web/module/embed $(PAGE_FILES)) >$@
