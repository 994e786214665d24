/* What preparing and posing a scene ask of its tools. Those that return int give 0 or -ENOMEM. */
#pragma once

#include "scene/tools/tools.h"

/* Adds the section's caps to a fresh list of draws. */
int section_list_draws(struct scene *scene);
/* After the nodes and the lights. `has_moved` says whether any draw may have changed. */
void tools_pose(struct scene *scene, bool has_moved, struct pool *pool);

/* The rest is for this folder. */
int explosion_prepare(struct scene *scene);
/* How far a node has moved, in its parent's space. */
struct vec3 explosion_offset(const struct scene *scene, size_t node);
/* Lets the scene's bounds grow, so that cameras back away and shadows keep up. */
void explosion_pose(struct scene *scene);
void section_pose(struct scene *scene, bool has_moved, struct pool *pool);
int torch_prepare(struct scene *scene);
void torch_pose(struct scene *scene);
void ruler_pose(struct scene *scene);

static inline struct box box_mix(struct box a, struct box b, double share)
{
    return (struct box){ vec3_mix(a.low, b.low, share), vec3_mix(a.high, b.high, share) };
}

/* NONE is the world itself. */
static inline struct affine node_world(const struct scene *scene, int32_t node)
{
    return node == NONE ? AFFINE_IDENTITY : scene->nodes.items[node].world;
}
