/* Typed arrays, wherever and however they are stored. */
#pragma once

#include "import/gltf/gltf.h"
#include "import/scalar.h"

/* All `count` elements are within bounds. One without `data` is absent. */
struct accessor {
    const char *data;
    size_t stride;
    uint32_t count, width;
    enum scalar type;
    double scale; /* makes a normalized integer into its fraction */
};

/* Gives an absent accessor for a NULL reference. Fails for one narrower than `least_width`. */
int accessor_open(struct gltf *gltf, const json_t *reference, uint32_t least_width,
                  struct accessor *accessor);

static inline double accessor_get(const struct accessor *accessor, size_t element, size_t component)
{
    const char *at =
        accessor->data + element * accessor->stride + component * scalar_size(accessor->type);
    const double value = scalar_read(at, accessor->type);
    /* The most negative integer stands for -1, as the one above it does. */
    return accessor->scale == 1 ? value : MAX(value * accessor->scale, -1);
}

/* Writes `width` floats for each of the listed elements. */
void accessor_gather(const struct accessor *accessor, const uint32_t *elements, size_t count,
                     size_t width, void *out);

/* The numbers of a column-major 4 x 4 matrix. */
struct affine affine_from_columns(const double values[16]);
