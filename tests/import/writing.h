/* Binary files that tests put together value by value. */
#pragma once

#include <stdio.h>

#include "import/fixture.h"

/* In the scratch folder. */
static inline FILE *start_file(const char *name)
{
    put(name, "");
    FILE *file = fopen(name, "w");
    ck_assert_ptr_nonnull(file);
    return file;
}

#define WRITE(file, type, ...) \
    fwrite((const type[]){ __VA_ARGS__ }, 1, sizeof((const type[]){ __VA_ARGS__ }), file)

/* Where a vertex of the first part ends up, once the model stands upright. */
static inline struct vec3 world_position(const struct scene *scene, uint32_t index)
{
    struct vec3 at = vec3_from_floats(mesh_of(scene, 0)->positions[index]);
    for (int32_t node = (int32_t)scene->nodes.count - 1; node != NONE;
         node = scene->nodes.items[node].parent) {
        const struct affine matrix = transform_matrix(&scene->nodes.items[node].transform);
        at = affine_point(&matrix, at);
    }
    return at;
}
