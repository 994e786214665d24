/* Option parsers for the settings of a screen, each with the type of its field. */
#pragma once

#include "cli/options/options.h"

option_parser parse_backend;      /* enum display_backend */
option_parser parse_mode;         /* struct display_mode */
option_parser parse_pixel_format; /* struct pixel_format */
option_parser parse_rotation;     /* struct display_options */
option_parser parse_calibration;  /* struct screen_options */
