EXTRA_DIST += \
	mypy.ini \
	scripts/build \
	scripts/check-includes \
	scripts/check-structure \
	scripts/demo \
	scripts/draw-gallery \
	scripts/install-packages \
	scripts/packages.txt \
	scripts/quick-libtool \
	scripts/test
