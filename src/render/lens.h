/* A view as matrices, and the three spaces of a frame.
 *
 * View space has the eye at the origin, looking down -z, and is scaled so that distances are
 * near 1, whatever the scene's size. All shading happens in it.
 *
 * Clip space is (x, y, depth, w). After division by w, x and y are subpixels from the viewport's
 * centre, y downwards, and depth falls from 1 at the near plane to `far_depth`, above 0. In
 * perspective it is near / distance, which floats resolve evenly at any range.
 *
 * A pixel's ray is (X, Y): the point at distance d is (X d, Y d, -d) in perspective, and
 * (X - oblique[0] d, Y - oblique[1] d, -d) in parallel projection. */
#pragma once

#include "base/pixels.h"
#include "scene/camera.h"

struct lens {
    struct rect viewport;
    bool perspective;
    double unit; /* lengths in view space to one in the world */
    struct affine world_to_view;
    double view_to_clip[4][4];
    float far_depth;
    float ray_origin[2], ray_step[2]; /* the ray of the screen's first pixel, and to the next */
    float oblique[2];
};

void lens_init(struct lens *lens, const struct view *view, struct rect viewport);

/* Rows that take a point through `to_view` into clip space. */
void lens_clip_rows(const struct lens *lens, const struct affine *to_view, float rows[4][4]);

/* The eye in the space that `to_view` starts from, with a fourth coordinate of 1; in parallel
 * projection, the direction to it and 0. False if that space is flattened. */
bool lens_find_eye(const struct lens *lens, const struct affine *to_view, float eye[4]);

/* Terms whose sum over (x, y, depth, 1), after the division by w, is negative just where a point
 * lies in a half of the world. */
void lens_project_half_space(const struct lens *lens, struct half_space half, double terms[4]);

/* The pixels that a box may touch, with a margin in pixels. */
struct rect lens_project_box(const struct lens *lens, const struct affine *to_view, struct box box,
                             double margin);
