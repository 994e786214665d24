TESTS += tests/compatibility/released.sh
EXTRA_DIST += tests/compatibility/released.sh tests/compatibility/version-1
