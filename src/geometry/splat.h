/* Gaussian splats, as in Kerbl et al., "3D Gaussian Splatting for Real-Time Radiance Field
 * Rendering" (2023). Their centres are the positions of a mesh of points. */
#pragma once

#include <stdint.h>

enum { SPLAT_MAX_DEGREE = 3, SPLAT_MAX_HARMONICS = 15 };

struct splat {
    float scale[3];    /* standard deviations, in the file's units */
    float rotation[4]; /* a unit quaternion: x, y, z, w */
    float color[3];    /* the mean over all directions: sRGB as stored, not clamped */
    float opacity;     /* 0 to 1 */
};

/* The spherical harmonics of a colour up to this degree, without the constant one. */
static inline uint32_t splat_harmonic_count(uint32_t degree)
{
    return (degree + 1) * (degree + 1) - 1;
}
