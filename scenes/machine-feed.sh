#!/bin/sh
# Feeds machine.yaml with made-up readings, once a second. Put your machine's in their place.
# Usage: machine-feed.sh [COUNT [OPTION...]]   COUNT 0 goes on for ever; the options are for ctl.
set -eu
count=${1:-0}
[ $# -eq 0 ] || shift

second=0
while [ "$count" -eq 0 ] || [ "$second" -lt "$count" ]; do
    phase=$((second % 30))
    level=$((phase < 15 ? 20 + phase * 5 : 170 - phase * 5)) # per cent
    temperature=$((35 + level / 2))                          # degrees
    pressure=$((level * 2 / 3))                              # tenths of a bar, up to 80

    state=Running color='#1fa860' alarm=false
    [ "$pressure" -le 55 ] || state=Alarm color='#e03a30' alarm=true

    vitrine ctl "$@" set --ease 1 \
        batch.text="Batch $((4711 + second / 30))" \
        state.text=$state state.background=$color bay.color=$color lamp.emissive=$color \
        alarm.visible=$alarm \
        level.text="$level %" level-bar.bar="${level}e-2" liquid.scale="[1, ${level}e-2, 1]" \
        temperature.text="$temperature °C" temperature-bar.bar="${temperature}e-2" \
        pressure.text="$((pressure / 10)).$((pressure % 10)) bar" \
        pressure-bar.bar="$((pressure * 100 / 80))e-2" \
        needle.rotate="[0, 0, $((120 - pressure * 3))]" \
        valve.rotate="[0, $((phase < 15 ? 0 : 170)), 0]" \
        hotspots.pump.text="Delivering $((pressure * 4)) litres a minute"
    second=$((second + 1))
    sleep 1
done
