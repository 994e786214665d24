/* Clipping in homogeneous space, for the few primitives that leave the guard band or cross the
 * near or far plane. Vertices bring their Cohen-Sutherland outcodes. */
#pragma once

#include <stdint.h>

enum { CLIP_PLANES = 6, CLIP_MAX_VERTICES = 3 + CLIP_PLANES };

/* Bits 0 to 5: left, right, top, bottom, near, far. */
enum { OUTSIDE_ALL = (1 << CLIP_PLANES) - 1 };

struct clip_vertex {
    double position[4]; /* in clip space */
    /* Subpixels from the viewport's centre, and depth. Vertices that survive keep theirs, so
     * they meet those of unclipped neighbours exactly. */
    int32_t x, y;
    float depth;
    uint32_t outside;
};

/* Each cuts in place, and returns the number of vertices left. The first is Sutherland-Hodgman: the
 * polygon is cut by one plane after another. */
int clip_triangle(struct clip_vertex vertices[CLIP_MAX_VERTICES], float far_depth);
/* Liang-Barsky: each plane narrows the range of the line's parameter, and the ends move once. */
int clip_line(struct clip_vertex ends[2], float far_depth);
