/* Heights, from a picture or from noise, turned into bumps or into real geometry. A picture's
 * height is the mean of its red, green and blue bytes, from 0 for black to 1 for white; it repeats.
 * Each function gives 0 or -ENOMEM. */
#pragma once

#include "geometry/mesh.h"
#include "scene/image.h"

struct relief {
    const struct image *image; /* NULL: fractal noise in the mesh's own space, from -1 to 1 */
    float transform[2][3];     /* the image's: rows give u and v from the mesh's (u, v, 1) */
    double noise_size;         /* of the largest bumps */
    double height;             /* how far a height of 1 moves the surface along its normal */
    uint32_t detail;           /* edges are cut to at most the mesh's longest side over this */
};

/* Subdivides a triangle mesh, moves its surface without opening cracks, and renews its normals. */
int relief_displace(const struct relief *relief, struct mesh *mesh);
/* How many triangles that would leave of a triangle mesh, or else some number above `most`. */
uint64_t relief_count_triangles(const struct relief *relief, const struct mesh *mesh,
                                uint64_t most);

/* Initialises a glTF normal map. White stands `depth` above black, in widths of the picture. */
int relief_normal_map(struct image *normals, const struct image *heights, double depth);
