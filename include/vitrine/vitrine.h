/* libvitrine: 3D scenes, drawn by the CPU into memory or onto a Linux console.
 *
 * Compile and link with `pkg-config --cflags --libs vitrine`. This header includes all the others.
 *
 * Failure.   A function that can fail returns a negative errno, or NULL in place of a handle, and
 *            vitrine_last_error then says why. -EINVAL means a wrong argument; nothing has changed.
 *            The library never exits and prints nothing.
 * Ownership. Arrays and strings are copied before a call returns. A pointer may be NULL only where
 *            its function says so, and in the destroy functions.
 * Threads.   One thread at a time may use a handle. A display and its scene count as one handle.
 * Units.     Space is right-handed with +y up. Angles are in degrees and time is in seconds.
 *            Colours are linear light, except in pictures and vertex colours, which are sRGB.
 * Growth.    Later versions only add: functions, enumerators, and members at the ends of structs.
 *            An older library refuses what it does not know. */
#pragma once

#include <vitrine/display.h>
#include <vitrine/log.h>
#include <vitrine/renderer.h>
#include <vitrine/scene.h>
