EXTRA_DIST += \
	mypy.ini \
	scripts/build \
	scripts/check-includes \
	scripts/demo \
	scripts/install-packages \
	scripts/packages.txt \
	scripts/test
