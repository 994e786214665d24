#!/bin/bash
# Usage: examples.sh INSTALLED-PROGRAM
# Builds the examples against the library that pkg-config finds, and runs them and the program from
# another folder.
set -euo pipefail
top=$(cd "$(dirname "$0")/../.." && pwd)
program=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

read -r -a flags <<<"$(pkg-config --cflags --libs vitrine)"
flags+=("-Wl,-rpath,$(pkg-config --variable=libdir vitrine)")
# shellcheck disable=SC2016 # the backquotes are Markdown's
sed -n '/^```c$/,/^```$/{/^```/!p}' "$top/docs/library.md" >manual.c
for source in "$top"/examples/*.c manual.c; do
    ${CC:-cc} -Wall -Wextra -Werror "$source" -o "$(basename "$source" .c)" "${flags[@]}"
done

./draw 2>&1 >pyramid.ppm | grep 'node 0 is in the middle'
[ "$(wc -c <pyramid.ppm)" -gt $((640 * 480 * 3)) ]

cp "$top/tests/api/part.obj" .
./manual part.obj
"$program" check part.obj | grep -x 'triangles  1'
"$program" render --size 64x64 --output demo.png

# It blocks SIGTERM once it has loaded, and then must end well on it.
./show part.obj headless &
pid=$!
until grep -qs 'signalfd\|sigmask' /proc/$pid/fdinfo/*; do
    kill -0 $pid
    sleep 0.1
done
kill -TERM $pid
wait $pid
