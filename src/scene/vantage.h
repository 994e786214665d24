/* A capture of Gaussian splats looks right only from where it was filmed. From further away, its
 * walls or its surroundings hide it. */
#pragma once

#include "scene/scene.h"

/* An eye is to circle `target` at no more than `reach`. */
struct vantage {
    bool is_room; /* otherwise it looks at a subject that lies within `radius` */
    struct vec3 target;
    double reach, radius;
};

/* For a scene that is posed and measured, and an eye in the unit direction `from`. False if it may
 * be as far away as it likes. */
bool vantage_find(const struct scene *scene, struct vec3 from, struct vantage *vantage);
/* For any scene that is said to be a room. */
struct vantage vantage_inside(const struct scene *scene);
