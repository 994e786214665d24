dist_doc_DATA = \
	README.md \
	docs/architecture.md \
	docs/cache.md \
	docs/commands.md \
	docs/configuration.md \
	docs/control.md \
	docs/exhibits.md \
	docs/fleet.md \
	docs/formats.md \
	docs/install.md \
	docs/kiosk.md \
	docs/library.md \
	docs/machines.md \
	docs/performance.md \
	docs/scenes.md \
	docs/screens.md \
	docs/testing.md \
	docs/tutorial.md \
	docs/wall.md \
	docs/web.md \
	docs/window.md

EXTRA_DIST += docs/pictures
