/* The arrays of one primitive of a glTF mesh, plain or compressed with Draco. */
#pragma once

#include "import/draco/draco.h"
#include "import/gltf/accessor.h"

enum attribute {
    ATTRIBUTE_POSITION,
    ATTRIBUTE_NORMAL,
    ATTRIBUTE_TANGENT,
    ATTRIBUTE_UV0,
    ATTRIBUTE_UV1,
    ATTRIBUTE_COLOR,
    ATTRIBUTE_JOINTS,
    ATTRIBUTE_WEIGHTS,
    ATTRIBUTE_MORE_JOINTS,
    ATTRIBUTE_MORE_WEIGHTS,
    ATTRIBUTE_COUNT
};

struct attribute_kind {
    const char *name;
    uint32_t least_width;
};

extern const struct attribute_kind attribute_kinds[ATTRIBUTE_COUNT];

struct primitive_arrays {
    struct accessor attributes[ATTRIBUTE_COUNT], indices;
    struct draco_mesh decoded; /* what Draco's accessors point into */
};

/* Fills in the indices, as a list of triangles, and the attributes that are compressed. */
int draco_decode(struct gltf *gltf, const json_t *primitive, const json_t *packing,
                 struct primitive_arrays *arrays);
