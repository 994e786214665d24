/* The keys that a script may press. None of them quits or leaves the console. */
#pragma once

#include "input/event.h"

/* Reads a name such as "left", "h" or "shift+tab" as a press. False if it names no such key. */
bool key_name_parse(const char *name, struct input_event *press);
