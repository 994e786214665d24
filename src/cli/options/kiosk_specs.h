/* The options that describe a kiosk's screen and input. */
#pragma once

#include "cli/options/options.h"

/* Fills a struct kiosk_options. */
extern const struct option_spec kiosk_specs[];
