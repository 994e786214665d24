#pragma once

#include <stdbool.h>
#include <stdint.h>

/* A decoded picture: packed rows from the top down. Exactly one of the arrays is set. */
struct image {
    uint32_t width, height;
    uint8_t (*pixels)[4]; /* red, green, blue and straight alpha */
    float (*radiance)[3]; /* linear; only environments are made from these */
};

/* What a picture is wanted for. It decides what becomes of a file's floating-point samples. */
enum picture_use {
    PICTURE_COLOR,    /* they are light, and get encoded as sRGB */
    PICTURE_RADIANCE, /* they are light, and stay as they are, in `radiance` */
    PICTURE_DATA,     /* they are normals, heights or the like, and are only scaled to bytes */
};

/* Allocates zeroed `pixels`. */
int image_init(struct image *image, uint32_t width, uint32_t height);
void image_finish(struct image *image);

/* Of one that has `pixels`. */
bool image_is_opaque(const struct image *image);
