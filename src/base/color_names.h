/* The named colours of CSS Color Module Level 4, section 6.1. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct color_name {
    const char *name;
    uint32_t rgb; /* 0xrrggbb in sRGB */
};

extern const struct color_name color_names[];
extern const size_t color_name_count;
