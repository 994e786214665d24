scenesdir = $(pkgdatadir)/scenes
dist_scenes_DATA = \
	scenes/demo.yaml
