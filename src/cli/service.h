/* What systemd wants to hear from a service (see sd_notify(3)). Without it these do nothing. */
#pragma once

#include <stdbool.h>

bool service_is_supervised(void);
/* Sends assignments such as "READY=1", one on each line. */
void service_notify(const char *state);
/* How long the watchdog waits for "WATCHDOG=1"; 0 if there is none. */
double service_watchdog_seconds(void);
/* The descriptor that a socket unit has passed on, or 0. */
int service_listening_socket(void);
