/* A window of an X11 or Wayland desktop, as an output. */
#pragma once

#include "display/output.h"

/* Loads the library that windows need, or says why there can be none. */
int window_load_library(struct error *error);

output_opener window_open;
