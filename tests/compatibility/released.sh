#!/bin/bash
# The files of each released format must go on opening, without a warning. They use every key of
# their version, and are never edited: a change that needs an edit here breaks users' files.
set -euo pipefail
program=$PWD/vitrine
work=$(mktemp -d)
trap 'jobs -p | xargs -r kill; rm -rf "$work"' EXIT
cd "$(dirname "$0")/version-1"

# Fails if the command does, or has anything to say.
silently() {
    "$@" 2>"$work/messages" || { cat "$work/messages" >&2; return 1; }
    ! grep . "$work/messages" >&2
}

silently "$program" check playlist.yaml --json >"$work/reports"
[ "$(grep -c '"triangles"' "$work/reports")" -eq 4 ]

# Values that cannot all stand in one file.
while read -r choice; do
    silently "$program" check cameras.yaml --set "$choice"
done <choices.txt

"$program" --config vitrine.conf --socket "$work/control" &
until "$program" ctl --socket "$work/control" status --json 2>/dev/null >"$work/status" &&
    grep -q 'cameras.yaml' "$work/status"; do
    kill -0 $!
    sleep 0.1
done
for fact in '"count": *2' '"backend": *"headless"' '"hz": *30' '"rotation": *90'; do
    grep "$fact" "$work/status"
done
kill $!
wait $!
