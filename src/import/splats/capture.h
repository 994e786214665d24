/* What the readers of Gaussian splats share. Each says only how one splat is decoded; the checks,
 * the packing and the threads are here. */
#pragma once

#include "import/input.h"

/* As a file has it: any number may be out of range, and the quaternion of any length. */
struct stored_splat {
    double position[3];
    struct splat splat;
    float harmonics[SPLAT_MAX_HARMONICS][3];
};

struct capture {
    uint64_t count;
    uint32_t degree;
    /* Is called on many threads, in any order, and more than once for some. */
    void (*decode)(const void *data, uint32_t index, const char *row, struct stored_splat *stored);
    const void *data;
    struct rows rows; /* where each splat's row is read from, if they have an input */
};

/* Refuses more splats than fit, before anything is unpacked for them. */
int capture_check_count(struct import *import, uint64_t count);
/* The highest degree, up to SPLAT_MAX_DEGREE, that so many harmonics complete. */
uint32_t capture_degree_for(size_t harmonic_count);

/* Leaves out broken splats with a warning. If `origin` is given, the positions are relative to it.
 */
int capture_make_mesh(struct import *import, const struct capture *capture, struct mesh *mesh,
                      struct vec3 *origin);
/* Adds the mesh, and a node for it below the root. */
int capture_add(struct import *import, const struct capture *capture);
/* Training keeps the axes of its photographs, in which y points down. */
void capture_turn_over(struct import *import);

/* From the coefficient of the constant harmonic, which is 1 / (2 sqrt(pi)). */
static inline float splat_color_from_coefficient(double coefficient)
{
    return (float)(0.5 + 0.28209479177387814 * coefficient);
}

static inline float splat_opacity_from_logit(double logit)
{
    return 1 / (1 + expf((float)-logit));
}

/* From the three smallest components of a unit quaternion, in their order among w, x, y and z, and
 * the place there of the largest, which is positive. */
static inline void splat_rotation_from_smallest(const float smallest[3], uint32_t largest,
                                                float rotation[4])
{
    float rest = 1;
    for (uint32_t i = 0; i < 3; i++) {
        rotation[(i + (i >= largest) + 3) % 4] = smallest[i];
        rest -= smallest[i] * smallest[i];
    }
    rotation[(largest + 3) % 4] = sqrtf(MAX(rest, 0));
}
