/* One splat at full precision, while a cloud is being built. */
#pragma once

#include "geometry/splat_cloud.h"

struct gaussian {
    struct vec3 center;
    double covariance[3][3];
    float color[3], opacity;
    float harmonics[SPLAT_MAX_DEGREE * (SPLAT_MAX_DEGREE + 2) * 3]; /* in the mesh's unit */
};

void gaussian_from_mesh(struct gaussian *gaussian, const struct mesh *mesh, uint32_t index);
/* One that looks like several, from where they are about a pixel wide. It may overwrite the first.
 */
void gaussian_merge(struct gaussian *merged, const struct gaussian *parts, uint32_t count);
/* The root of the sum of its variances. */
double gaussian_size(const struct gaussian *gaussian);
/* Half the sides of the box in which it can be seen. */
struct vec3 gaussian_extent(const struct gaussian *gaussian);

void gaussian_pack(const struct gaussian *gaussian, struct splat_group *group, uint32_t lane,
                   uint32_t harmonic_degree);
