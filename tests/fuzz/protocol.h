#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Reads a line of the control protocol, applies its values to a small exhibit and lays that out.
 * Says whether the line was accepted, and aborts if a rule is broken. */
bool exercise_protocol(const char *line, size_t size);
