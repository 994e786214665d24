/* The splats that a pass sees. Their groups are culled and binned as clusters are, in bins of their
 * own, and each tile projects those that it still needs (kernel/splats.h). */
#pragma once

#include "geometry/splat_cloud.h"
#include "render/bins.h"

struct pass;
struct render_workers;

/* A draw of splats as this view sees it. */
struct splat_instance {
    /* To x, y, depth and w. After division by w, x and y are pixels from the viewport's centre. */
    float to_clip[4][4];
    float to_view[3][4];
    float eye[4]; /* in the cloud's space; a direction in parallel projection */
    float cut[4]; /* likewise; positive where the section leaves splats out */
    bool is_cut;
    float opacity;
    float coarsest; /* the grain that goes unseen, where w is 1 */
    struct rect window;
    const struct splat_cloud *cloud;
    struct splat_layout layout;
    uint32_t first_serial;
};

/* A group that survived culling. */
struct binned_group {
    const struct splat_group *group;
    int16_t x0, y0, x1, y1; /* the pixels that it may touch */
    uint32_t instance, harmonic_degree;
};

/* One vector of bounds of the top level, and all below it. */
struct splat_task {
    uint32_t instance, first_group;
};

/* A zeroed one is empty. */
struct splat_pass {
    ARRAY(struct splat_instance) instances;
    ARRAY(struct splat_task) tasks;
    ARRAY(struct binned_group) binned; /* by serial number, with gaps */
    struct bins bins;
    float center[2];    /* of the viewport */
    float steepest[2];  /* pixels from it, beyond which splats are stretched no further */
    float fog_color[3]; /* sRGB */
};

/* Culls and bins for a pass that has been narrowed, and gives the workers room for any tile.
 * `grain` is in pixels. Gives 0, -ENOMEM or -E2BIG. */
int splat_pass_cull(struct pass *pass, float grain, const struct render_workers *workers);
void splat_pass_finish(struct splat_pass *splats);

static inline uint32_t splat_pass_count(const struct splat_pass *splats, uint32_t tile)
{
    return splats->tasks.count ? bins_count(&splats->bins, tile) : 0;
}
