/* One view of a scene: a viewport, or what a light sees. Culling fills it in, and tiles read it. */
#pragma once

#include "render/bins.h"
#include "render/catalog.h"
#include "render/grid.h"
#include "render/lens.h"
#include "render/lighting.h"
#include "scene/portals.h"

/* A draw as this view sees it. */
struct placement {
    float to_clip[4][4];
    float to_view[3][4];
    float normal_to_view[3][4]; /* [0][3] is -1 where the draw is mirrored, else 1 */
    const struct clusters *clusters;
    int32_t front;    /* the sign of a front face's area on screen; 0 draws both sides */
    float half_width; /* of lines and points, in subpixels */
};

/* A cluster that survived culling. */
struct item {
    const struct cluster *cluster;
    const struct cluster_vertex *vertices;
    int16_t x0, y0, x1, y1; /* the pixels that it may touch */
    uint32_t draw, program;
    float nearest; /* no sample of it has a greater depth */
    bool needs_clipping;
    bool wide; /* on or off the screen, it may span more subpixels than 15 bits count */
};

static inline struct rect item_area(const struct item *item)
{
    return (struct rect){ item->x0, item->y0, item->x1, item->y1 };
}

/* Items sort by a key: opaque before layered, then near to far, then by serial number. */
static inline uint64_t item_key(bool layered, float nearest, uint32_t serial)
{
    uint32_t depth;
    memcpy(&depth, &nearest, sizeof depth);
    return (uint64_t)layered << 63 | (uint64_t)(~depth & INT32_MAX) << 32 | serial;
}

static inline bool key_is_layered(uint64_t key)
{
    return key >> 63;
}

struct pass {
    struct sample_grid grid;
    struct bins bins;
    struct lighting lighting;
    struct lens lens;
    const struct scene *scene;
    const struct catalog *catalog;
    bool depth_only;

    int32_t tile_side; /* less than TILE_SIDE where the picture is enlarged afterwards */
    int32_t columns, rows;
    const uint8_t *wanted_tiles; /* NULL: all */
    struct rect wanted_area;     /* around them */
    float pixel_scale;           /* for the widths of lines and points */

    ARRAY(struct window) windows; /* by room; empty without portal culling */
    ARRAY(struct placement) placements;
    ARRAY(struct item) items; /* by serial number, with gaps */
};

struct kernels;

/* Starts a pass that wants every tile of a screen, in tiles of the given side. */
int pass_begin(struct pass *pass, const struct view *view, struct rect viewport, struct rect screen,
               int32_t tile_side);
int pass_cull(struct pass *pass, const struct kernels *kernels, struct pool *pool);
void pass_finish(struct pass *pass);

/* How far the lines or points of a draw reach beyond their vertices, in pixels. */
float pass_half_width(const struct pass *pass, const struct draw *draw);
void pass_place(const struct pass *pass, const struct draw *draw, const struct affine *to_view,
                struct placement *placement);
/* The part of the wanted area in which a draw's room can be seen. */
struct rect pass_window(const struct pass *pass, const struct draw *draw);
