#pragma once

#include <stdint.h>

/* Linear light. */
struct color {
    float r, g, b;
};

float srgb_to_linear(float encoded);
float srgb_from_linear(float linear);
/* Clamps, encodes and rounds. */
uint8_t srgb_byte_from_linear(float linear);
/* From 0xrrggbb in sRGB. */
struct color color_from_hex(uint32_t rgb);

static inline struct color color_grey(float level)
{
    return (struct color){ level, level, level };
}

static inline struct color color_scale(struct color color, float factor)
{
    return (struct color){ color.r * factor, color.g * factor, color.b * factor };
}

static inline struct color color_add(struct color a, struct color b)
{
    return (struct color){ a.r + b.r, a.g + b.g, a.b + b.b };
}
