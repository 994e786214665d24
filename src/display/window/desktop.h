/* Whether "auto" means a window or the console. */
#pragma once

#include "display/options.h"

/* Turns DISPLAY_AUTO into DISPLAY_WINDOW inside a desktop, unless anything points to the console.
 */
void desktop_choose_backend(struct display_options *display, const struct seat_options *seat);
