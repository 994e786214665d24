#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

/* Linear light. */
struct color {
    float r, g, b;
};

float srgb_to_linear(float encoded);
float srgb_from_linear(float linear);
/* Clamps, encodes and rounds. */
uint8_t srgb_byte_from_linear(float linear);
/* For each sRGB byte, the byte that holds the square root of its linear value. */
void srgb_tabulate_roots(uint8_t roots[256]);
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

static inline float color_brightest(struct color color)
{
    return fmaxf(fmaxf(color.r, color.g), color.b);
}

static inline float color_luminance(struct color color)
{
    return 0.2126f * color.r + 0.7152f * color.g + 0.0722f * color.b;
}

static inline bool color_is_black(struct color color)
{
    return color.r <= 0 && color.g <= 0 && color.b <= 0;
}
