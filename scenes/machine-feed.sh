#!/bin/sh
# Feeds machine.yaml with made-up readings, once a second. Put your machine's in their place.
# Usage: machine-feed.sh [COUNT [OPTION...]]   COUNT 0 goes on for ever; the options are for ctl.
set -eu
count=${1:-0}
[ $# -eq 0 ] || shift

second=0
while [ "$count" -eq 0 ] || [ "$second" -lt "$count" ]; do
    phase=$((second % 30))
    level=$((phase < 15 ? 20 + phase * 5 : 170 - phase * 5))
    valve=closed
    [ "$phase" -ge 15 ] || valve=open

    vitrine ctl "$@" set mode=running valve=$valve batch=$((4711 + second / 30)) \
        level=$level temperature=$((35 + level / 2)) pressure=$((level * 20 / 3))e-2 \
        flow=$((level * 3))
    second=$((second + 1))
    sleep 1
done
