/* What the helper and vitrine-pictures.so agree on. The module holds the decoders for TIFF and
 * OpenEXR, whose dozen libraries only such a picture should pay for. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct picture_job {
    const void *data;
    size_t size;
    /* Takes `count` pixels of straight RGBA, 0 to 1 unless brighter, that go from (x, y) in steps
     * of (dx, dy). Those outside the picture are dropped. NULL if only the size is wanted. */
    void (*put)(const struct picture_job *job, int64_t x, int64_t y, int dx, int dy,
                const float (*pixels)[4], size_t count);

    /* The decoder sets these, the first three before any pixel. */
    uint32_t width, height; /* upright */
    bool is_linear;         /* the samples are floats, which measure light; otherwise sRGB */
    char failure[256];
};

enum { PICTURE_JOB_MAX_SIDE = 1 << 16 }; /* of what a file stores; for the decoders' buffers */

/* Gives 0, -ENOMEM or -EINVAL. It may run on several threads at once. */
typedef int picture_decoder(struct picture_job *job);

__attribute__((visibility("default"))) picture_decoder vitrine_decode_tiff, vitrine_decode_exr;
