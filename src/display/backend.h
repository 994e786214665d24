/* The ways of opening an output. */
#pragma once

#include "display/output.h"

/* With the back end that the request names, which is not DISPLAY_AUTO. */
int backend_open(const struct output_request *request, struct output **output, struct error *error);
