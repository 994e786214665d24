/* The right to the screen and the input devices: granted by a seat manager through libseat, or
 * taken directly, with the VT. */
#pragma once

#include <stdbool.h>

#include "base/error.h"
#include "base/loop.h"
#include "display/options.h"

struct seat;

/* Called when the user switches away or back. On leaving, it must let go of the devices. */
typedef void seat_handler(void *data, bool active);

struct seat *seat_create(struct loop *loop, const struct seat_options *options, bool locked,
                         seat_handler *handler, void *data, struct error *error);
void seat_destroy(struct seat *seat);

/* Switches to the console, which makes a desktop on another let go of the display. Call it once
 * there is a display: a service that fails again and again must not drag the user along. */
void seat_come_forward(struct seat *seat);
/* Takes over the console. Call it once the display is known to be free, so that a desktop's VT is
 * never disturbed. False if there is no console to take: keys may then reach a shell. */
bool seat_claim_console(struct seat *seat);
/* Keeps keys from the console underneath. */
void seat_mute_console(struct seat *seat, bool muted);
/* True if another program had reset the console, which puts its text on the screen. */
bool seat_reclaim_console(struct seat *seat);
/* The seat manager has gone, and has taken the devices with it. */
bool seat_is_lost(const struct seat *seat);
bool seat_is_active(const struct seat *seat);
void seat_switch(struct seat *seat, int32_t vt);

/* For cards and input devices. Gives a non-blocking descriptor or a negative errno. */
int seat_open_device(struct seat *seat, const char *path);
void seat_close_device(struct seat *seat, int fd);
