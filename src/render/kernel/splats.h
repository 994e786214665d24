/* Gaussian splats in one tile, once its meshes are drawn:
 *
 *     for each group, near to far:   occlusion -> project          a footprint for each splat
 *     every few hundred splats:      sort -> set-up -> blend       colour, and what still shows
 *     compose                                                      the tile's sums
 *
 * A splat is blended as soon as no group that is left can hold a nearer one. So the order is exact,
 * the lists stay in the cache, and what lies behind an opaque surface is never read.
 *
 * Blending is in sRGB, in 16 bits, on blocks of two patches side by side: the left one in the low
 * halves of the lanes, and the right one in the high halves. */
#pragma once

#include "render/kernel/tile.h"

enum {
    SPLAT_BLOCK_WIDTH = 2 * PATCH_SIDE,
    SPLAT_COLUMNS = TILE_SIDE / SPLAT_BLOCK_WIDTH,
    SPLAT_ROWS = PATCHES_ACROSS,
    ALL_CLEAR = INT16_MAX,               /* a transmittance of 1 */
    SPLAT_WHITE = 1 << 13,               /* colours may be brighter */
    SPLAT_BATCH = 512,                   /* splats that go through the blocks together */
    SPLAT_TERM_PITCH = SPLAT_BATCH + 16, /* so that its terms fall into different cache sets */
    MOST_FOOTPRINTS = 1 << 16,
    SORT_DIGIT_BITS = 9,
};

/* Where u * u + v * v is this, the curve that stands in for a Gaussian ends. */
#define SPLAT_RIM 10.8f

/* A splat on the screen. With dx and dy from its centre, u = (dx - slant * dy) * per_width and
 * v = dy * per_height are in standard deviations. */
struct splat_footprint {
    float x, y; /* from the tile's corner */
    float per_width, per_height;
    float slant, opacity;
    uint16_t color[4];
};

/* The splats that wait for their turn, in the order in which they were projected. */
struct splat_queue {
    _Alignas(CACHE_LINE_BYTES) struct splat_footprint footprints[MOST_FOOTPRINTS];
    int32_t depths[MOST_FOOTPRINTS + LANES]; /* the bits of floats, which order as those do */
    int32_t slots[MOST_FOOTPRINTS + LANES];  /* among the footprints */
    uint32_t footprint_count, count;
};

/* What blending needs of a splat. Each is a 16-bit number, twice. */
enum splat_term {
    TERM_U, /* at the tile's first pixel, and from one pixel to the next */
    TERM_U_BY_X,
    TERM_U_BY_Y,
    TERM_V,
    TERM_V_BY_Y,
    TERM_RIM,
    TERM_GAIN,
    TERM_TAIL,
    TERM_COLOR,
    TERM_COUNT = TERM_COLOR + 3,
};

struct splat_batch {
    _Alignas(CACHE_LINE_BYTES) int32_t terms[TERM_COUNT][SPLAT_TERM_PITCH];
    int32_t rows[SPLAT_BATCH];    /* a bit for each row of blocks that the splat reaches */
    int32_t entries[SPLAT_BATCH]; /* a float's upper half: its half width; below that: its number */
    /* In row y, its middle is in column [0] + [1] * y, and [2] + [3] * y goes from -1 to 1. */
    float outlines[SPLAT_BATCH][4];
    const uint64_t *keys;
    uint32_t count;
};

struct splat_block {
    vh clear[PARTS]; /* the transmittance */
    vh color[3][PARTS];
};

/* What meshes put in the splats' way. Each pixel has a near surface, which covers some of it, and
 * a far one behind the rest. They differ along outlines, and under something that is blended. */
struct splat_obstacles {
    vf near[2][PARTS], far[2][PARTS]; /* depths, for the left and the right patch */
    vh open[PARTS];                   /* the share that the near one leaves */
    vh clear_at_near[PARTS];
};

struct splat_canvas {
    struct splat_block blocks[SPLAT_ROWS][SPLAT_COLUMNS];
    struct splat_obstacles obstacles[SPLAT_ROWS][SPLAT_COLUMNS];
    struct sums near_sums[STRIPS];
    /* The bits of the obstacles' depths. */
    int32_t nearest[SPLAT_ROWS][SPLAT_COLUMNS], farthest[SPLAT_ROWS][SPLAT_COLUMNS];
    /* A bit for each block: it has been blended; it can still change; it has become opaque. */
    uint8_t begun[SPLAT_ROWS], live[SPLAT_ROWS], opaque[SPLAT_ROWS];
    bool has_obstacles;
};

struct splat_workspace {
    struct splat_batch batch;
    struct splat_canvas canvas;
    struct splat_queue queue;
    _Alignas(CACHE_LINE_BYTES) uint64_t keys[2][MOST_FOOTPRINTS + SPLAT_BATCH];
};

/* The upper half of a splat's key, or of a group's, is its depth with the bits inverted. */
INLINE int32_t key_depth(uint64_t key)
{
    return (int32_t)(~key >> 32 & INT32_MAX);
}

/* The u * u + v * v at which a splat is down to 1/255, the least that it was trained to show. */
INLINE vf splat_visible_rim(vf opacity)
{
    return at_most(vlog2(opacity * 255) * (2 * (float)M_LN2), SPLAT_RIM);
}

#define splat_cull_task SIMD_NAME(splat_cull_task)
void splat_cull_task(void *data, uint32_t task, uint32_t worker);

/* Keeps what the transparent stage has made, before the opaque one is added to it. */
#define splats_keep_layers SIMD_NAME(splats_keep_layers)
#define splats_draw SIMD_NAME(splats_draw)
void splats_keep_layers(struct tile *tile);
void splats_draw(struct tile *tile, bool transparent);

/* Queues those of a group's splats that touch an area of the tile. */
#define splat_project SIMD_NAME(splat_project)
void splat_project(struct splat_queue *queue, const struct tile *tile,
                   const struct binned_group *binned, struct rect area);

/* Takes the splats that are nearer than a depth out of the queue, and gives their keys in order. */
#define splat_sort SIMD_NAME(splat_sort)
const uint64_t *splat_sort(struct splat_workspace *space, int32_t depth, uint32_t *count);

#define splat_set_up SIMD_NAME(splat_set_up)
#define splat_blend SIMD_NAME(splat_blend)
void splat_set_up(struct splat_batch *batch, const struct splat_footprint *footprints,
                  const uint64_t *keys, uint32_t count);
void splat_blend(struct splat_canvas *canvas, const struct splat_batch *batch);

#define splat_find_obstacles SIMD_NAME(splat_find_obstacles)
#define splat_compose SIMD_NAME(splat_compose)
void splat_find_obstacles(struct splat_canvas *canvas, struct tile *tile);
void splat_compose(struct tile *tile, const struct splat_canvas *canvas, bool transparent);
