/* What the keys of a shape say. */
#pragma once

#include "geometry/shapes.h"
#include "load/type.h"

enum shape {
    SHAPE_BOX,
    SHAPE_SPHERE,
    SHAPE_CYLINDER,
    SHAPE_CONE,
    SHAPE_TORUS,
    SHAPE_PLANE,
    SHAPE_DISC,
    SHAPE_PATCH,
    SHAPE_EXTRUDE,
    SHAPE_LATHE,
    SHAPE_MESH,
    SHAPE_LINES,
    SHAPE_POINTS,
};

struct dimensions {
    enum shape shape;
    struct vec3 size, from, to;
    double radius, top_radius, tube, hole, height, depth, crease;
    uint32_t segments, divisions;
    enum patch_basis basis;
    bool caps, smooth;
};

/* `shape` is one of type_shape's choices. A negative crease stands for the default. */
struct dimensions read_dimensions(const struct value *map, const struct choice *shape,
                                  double crease);
