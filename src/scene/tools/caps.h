/* The faces that close a section. Each node that may be cut has one more draw, whose mesh is made
 * anew when the plane moves through it. Caps are so lit, shadowed and picked as any surface is. */
#pragma once

#include "scene/scene.h"

/* In the world. Both directions have unit length, and `size` is that of all that is cut. */
struct cutting_plane {
    struct vec3 origin, normal, right;
    double size;
};

/* For the scene's section. NULL when memory runs out. */
struct caps *caps_create(const struct scene *scene);
void caps_destroy(struct caps *caps);

/* These are about the caps that the scene's section holds. The first gives 0 or -ENOMEM. */
int caps_list_draws(struct scene *scene);
/* With no plane, none shows. */
void caps_pose(struct scene *scene, const struct cutting_plane *plane, struct pool *pool);
/* Lets their colours follow those of the parts. */
void caps_paint(struct scene *scene);
