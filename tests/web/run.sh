#!/bin/sh
# The page's server, over real sockets on loopback.
[ -e vitrine-web.so ] || { echo "The web module was not built."; exit 77; }
exec "${PYTHON:-python3}" -B -m unittest discover --verbose -s "$(dirname "$0")"
