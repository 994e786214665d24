/* A list of the devices, connectors and modes, made without disturbing whoever is using them. */
#pragma once

#include <jansson.h>

/* An object with "cards" and "framebuffers", as `vitrine outputs --json` prints it. NULL when
 * memory runs out. */
json_t *display_survey(void);
