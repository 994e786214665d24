/* Meshes from a few numbers. Each function initialises `mesh` with triangles, normals and UVs, and
 * gives 0, -ENOMEM, or -EINVAL where it says so. Shapes are centred on the origin with y as their
 * axis. `segments` counts the pieces of a whole circle, and is at least 3. */
#pragma once

#include "geometry/mesh.h"

enum { SHAPE_MAX_SEGMENTS = 2048 };

/* Each face shows the whole texture. */
int shape_box(struct mesh *mesh, struct vec3 size);
/* Around the y axis, u starts at the back (-z), so that the texture's middle faces +z. */
int shape_sphere(struct mesh *mesh, double radius, uint32_t segments);
/* Equal radii make a cylinder, and a top radius of 0 a pointed cone. */
int shape_cone(struct mesh *mesh, double bottom_radius, double top_radius, double height,
               uint32_t segments, bool capped);
/* `radius` is that of the tube's centre line. */
int shape_torus(struct mesh *mesh, double radius, double tube_radius, uint32_t segments);

/* These lie in the xz plane and face +y, with the texture's top towards -z. */
int shape_plane(struct mesh *mesh, double width, double depth, uint32_t divisions);
int shape_disc(struct mesh *mesh, double radius, double hole_radius, uint32_t segments);

enum patch_basis { PATCH_BEZIER, PATCH_B_SPLINE };

/* A net of control points, row by row. Its front is the side from which columns run rightwards
 * and rows downwards, as u and v do. */
struct patch_net {
    enum patch_basis basis;
    const struct vec3 *points;
    uint32_t rows, columns; /* Bezier: 4, 7, 10, ...; uniform B-spline: 4 or more; else -EINVAL */
};

/* Cuts each bicubic patch of the net into `divisions` squared quadrilaterals. */
int shape_patch(struct mesh *mesh, const struct patch_net *net, uint32_t divisions);

/* A line through points in a plane. It is shaded smoothly where it bends less than the crease. */
struct outline {
    const double (*points)[2];
    uint32_t count;
    double crease_degrees;
};

/* A closed outline of (x, y), concave or not and running either way, from z = -depth / 2 to
 * depth / 2. -EINVAL if it encloses no area. */
int shape_extrude(struct mesh *mesh, const struct outline *outline, double depth);
/* An outline of (distance from the axis, y), running either way, turned about the y axis.
 * -EINVAL if it has no length. */
int shape_lathe(struct mesh *mesh, const struct outline *outline, uint32_t segments);
