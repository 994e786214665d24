/* The options of a fleet and of a wall. */
#pragma once

#include "cli/options/options.h"
#include "fleet/options.h"

/* For a struct broker_options. */
extern const struct option_spec broker_specs[];
/* For a struct fleet_options. */
extern const struct option_spec fleet_specs[];

/* For a const char *: that of a kiosk or a group. */
int parse_fleet_name(void *field, const char *text, struct error *error);
