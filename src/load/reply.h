/* The messages that come from the import helper before its result. */
#pragma once

#include "base/wire.h"
#include "load/load.h"

/* The step that a monitor is told of as soon as a file turns out to be STEP or IGES. */
extern const char reply_cad_step[];

/* Passes progress and paths to the monitor until the result is next on the wire, and returns 0.
 * A failure of the helper's own is returned with its message; one of the wire only as its status.
 */
int reply_await_result(struct wire *wire, const struct load_monitor *monitor, struct error *error);
