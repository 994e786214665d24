#include "base/color.h"

#include <math.h>

float srgb_to_linear(float encoded)
{
    return encoded <= 0.04045f ? encoded / 12.92f : powf((encoded + 0.055f) / 1.055f, 2.4f);
}

float srgb_from_linear(float linear)
{
    return linear <= 0.0031308f ? linear * 12.92f : 1.055f * powf(linear, 1 / 2.4f) - 0.055f;
}

uint8_t srgb_byte_from_linear(float linear)
{
    return (uint8_t)lrintf(255 * srgb_from_linear(fminf(fmaxf(linear, 0), 1)));
}

void srgb_tabulate_roots(uint8_t roots[256])
{
    for (int i = 0; i < 256; i++)
        roots[i] = (uint8_t)lrintf(255 * sqrtf(srgb_to_linear((float)i / 255)));
}

struct color color_from_hex(uint32_t rgb)
{
    return (struct color){ srgb_to_linear((float)(rgb >> 16 & 255) / 255),
                           srgb_to_linear((float)(rgb >> 8 & 255) / 255),
                           srgb_to_linear((float)(rgb & 255) / 255) };
}
