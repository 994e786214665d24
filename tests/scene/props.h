/* Small scenes for the tests. Each function fails the test instead of returning an error. */
#pragma once

#include "geometry/measure.h"
#include "geometry/shapes.h"
#include "scene/scene.h"

int32_t props_add_mesh(struct scene *scene, int32_t parent, struct mesh *mesh);
/* A cube with sides of 2. */
int32_t props_add_cube(struct scene *scene, int32_t parent, struct vec3 at);
int32_t props_add_material(struct scene *scene, struct color color);
/* Two keys, at 0 and 2 seconds, in a playing, looping clip of their own. Returns the clip. */
int32_t props_add_track(struct scene *scene, int32_t target, enum track_property property,
                        uint32_t width, const double *values);
void props_prepare(struct scene *scene);

static inline struct vec3 props_origin(const struct scene *scene, int32_t node)
{
    return affine_column(&scene->nodes.items[node].world, 3);
}
