/* What the two rasterizers of points share: a cluster's points on the tile, a vector at a time. */
#pragma once

#include "render/kernel/tile.h"

struct point_setup {
    const struct binned_cluster *binned;
    const struct instance *instance;
    uint32_t count;
    int32_t center[2]; /* the viewport's, in subpixels from the tile's corner */
    int32_t first_id;
    float far_depth;
    float growth; /* half a square's side in subpixels, times w */
    float cut[4]; /* as pass_find_cut gives it */
};

/* In subpixels, from the tile's corner. */
struct screen_points {
    vi x, y;
    vf depth, half_side;
    uint32_t lanes; /* the others hold anything */
};

/* Gives the cluster its number in the tile. */
INLINE struct point_setup points_begin(struct tile *tile, const struct binned_cluster *binned)
{
    const struct pass *pass = tile->pass;
    const struct rect viewport = pass->lens.viewport;
    const struct instance *instance = &pass->instances.items[binned->draw];
    const bool is_packed = binned->program & PROGRAM_PACKED;
    struct point_setup setup = {
        .binned = binned,
        .instance = instance,
        .count = is_packed ? point_cluster_count(binned->points) : binned->cluster->vertex_count,
        .center = { (viewport.x0 + viewport.x1 - 2 * tile->x) * (SUBPIXELS / 2),
                    (viewport.y0 + viewport.y1 - 2 * tile->y) * (SUBPIXELS / 2) },
        .first_id = worklist_number(&tile->worker->worklist, pass, binned),
        .far_depth = pass->lens.far_depth,
        .growth = is_packed ? binned->points->gap * instance->growth : 0,
    };
    if (binned->is_cut)
        pass_find_cut(pass, &pass->scene->draws.items[binned->draw], setup.cut);
    return setup;
}

INLINE vf points_coordinate(const struct point_cluster *cluster, int axis, uint32_t first)
{
    int16_t steps __attribute__((vector_size(LANES * sizeof(int16_t))));
    memcpy(&steps, cluster->steps[axis] + first, sizeof steps);
    return to_float(__builtin_convertvector(steps, vi)) * cluster->step[axis] +
           cluster->center[axis];
}

INLINE v3 points_positions(const struct binned_cluster *binned, uint32_t first)
{
    if (!(binned->program & PROGRAM_PACKED))
        return xyz(load_interleaved((const float(*)[4])(binned->vertices + first)));
    return (v3){ points_coordinate(binned->points, 0, first),
                 points_coordinate(binned->points, 1, first),
                 points_coordinate(binned->points, 2, first) };
}

/* A point is clipped by its centre. Whatever the cluster's bytes are, the results are in range. */
INLINE struct screen_points points_project(const struct point_setup *setup, uint32_t first)
{
    const struct instance *instance = setup->instance;
    const v3 position = points_positions(setup->binned, first);
    const vf scale = 1 / row_times_point(instance->to_clip[3], position);
    const vf x = row_times_point(instance->to_clip[0], position) * scale;
    const vf y = row_times_point(instance->to_clip[1], position) * scale;
    const vf depth = row_times_point(instance->to_clip[2], position) * scale;
    uint32_t lanes = first_lanes(setup->count - first) &
                     mask_bits(vless(splat(setup->far_depth), depth) & vless(depth, splat(1)) &
                               vless(vabs(x) + vabs(y), splat(2 * GUARD_BAND * SUBPIXELS)));
    if (setup->binned->is_cut)
        lanes &= ~mask_bits(vless(splat(0), row_times_point(setup->cut, position)));
    return (struct screen_points){
        round_to_int(x) + setup->center[0], round_to_int(y) + setup->center[1],
        at_most(depth, setup->binned->nearest),
        at_most(at_least(setup->growth * scale, instance->half_width), instance->widest), lanes
    };
}

/* Only after a cluster that is drawn: the many hidden ones mostly follow one another. */
INLINE void points_prefetch_next(const struct tile *tile)
{
    const struct binned_cluster *next = tile->next_cluster;
    if (!(next->program & PROGRAM_PACKED))
        return;
    UNROLLED
    for (size_t at = 0; at < sizeof *next->points; at += CACHE_LINE_BYTES)
        __builtin_prefetch((const char *)next->points + at);
    for (size_t at = 0; next->colors && at < sizeof *next->colors; at += CACHE_LINE_BYTES)
        __builtin_prefetch((const char *)next->colors + at);
}
