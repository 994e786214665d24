scenesdir = $(pkgdatadir)/scenes
dist_scenes_DATA = \
	scenes/bell.yaml \
	scenes/bicycle.yaml \
	scenes/demo.yaml \
	scenes/gallery.yaml \
	scenes/glass.yaml \
	scenes/machine.yaml \
	scenes/materials.yaml \
	scenes/museum.yaml \
	scenes/projections.yaml \
	scenes/shadings.yaml \
	scenes/shop.yaml \
	scenes/still-life.yaml \
	scenes/water.yaml \
	scenes/scene.schema.json

dist_scenes_SCRIPTS = scenes/machine-feed.sh

scenemodelsdir = $(scenesdir)/models
dist_scenemodels_DATA = scenes/models/lamp.glb

scenepicturesdir = $(scenesdir)/pictures
dist_scenepictures_DATA = \
	scenes/pictures/chequered-floor.jpg \
	scenes/pictures/circles.jpg \
	scenes/pictures/compass.png \
	scenes/pictures/floor-plan.png \
	scenes/pictures/inscription.png \
	scenes/pictures/lanterns.jpg \
	scenes/pictures/lattice.png \
	scenes/pictures/mirror-ball.jpg \
	scenes/pictures/mountains.jpg \
	scenes/pictures/studs.png \
	scenes/pictures/swell.jpg \
	scenes/pictures/tile.png \
	scenes/pictures/weave-normals.png \
	scenes/pictures/window-wall.jpg

EXTRA_DIST += scripts/draw-scene-pictures scripts/make-shop-lamp
