/* A worker's own memory, and the steps that draw one tile in it:
 *
 *     for each cluster, near to far:  occlusion -> setup -> raster     depth and id of each sample
 *     fragments -> planes -> shade                                     weighted sums of colour
 *     encode -> present                                                the scanout buffer
 *
 * Clusters that are blended or cut out go to layers instead, which are shaded first. */
#pragma once

#include "render/frame.h"
#include "render/kernel/shade.h"

enum {
    PARTS = BLOCK_SAMPLES / LANES, /* vectors to a block, or to a patch */
    STRIPS = TILE_PIXELS / LANES,  /* a strip is one vector of a patch's pixels */
    STRIP_LINES = LANES / PATCH_SIDE,
    MAX_BLOCKS = TILE_SIDE * (TILE_SIDE + 1),
    MAX_LAYERS = 16,
    STREAMS = 32,
    QUEUE_LENGTH = CLUSTER_PRIMITIVES + 2 * LANES,
};

/* Depth grows towards the eye. Zeros are the background. */
struct block {
    vf depth[PARTS];
    vi id[PARTS];
};

/* Triangles that may cover a sample, clockwise on screen, in subpixels from the tile's corner. */
struct triangle_queue {
    _Alignas(CACHE_LINE_BYTES) int32_t x[3][QUEUE_LENGTH], y[3][QUEUE_LENGTH];
    float depth[3][QUEUE_LENGTH];
    int32_t id[QUEUE_LENGTH];
    int32_t bounds[QUEUE_LENGTH]; /* bytes: the first and last pixel's x and y */
    uint32_t count;
    float nearest; /* rounding may not take a sample past what occlusion culling assumed */
};

/* Where covered samples go. */
enum sink {
    SINK_OPAQUE,
    SINK_SORTED_LAYERS,
    SINK_PAINTED_LAYERS, /* what did not fit the sorted ones, in the order of its clusters */
    SINK_OVERDRAW,
};

/* An A-buffer: each patch has as many layers as its deepest sample needs. */
struct layers {
    bool overflowed;
    uint32_t deepest;
    uint8_t counts[TILE_PATCHES];
    vf clear[STRIPS * MAX_SAMPLES];  /* the share of each sample that still shows through */
    vi owners[STRIPS * MAX_SAMPLES]; /* each sample's id in the layer being shaded */
    vf limits[MAX_BLOCKS][PARTS];    /* the depth of the last sorted layer */
    struct block blocks[MAX_LAYERS * MAX_BLOCKS];
};

/* Linear light and coverage, 16 bits each, FULL_WEIGHT being 1. Integers add up the same in any
 * order. */
struct sums {
    vh red_green, blue_alpha;
};

struct tile {
    const struct pass *pass;
    struct worker *worker;
    int32_t x, y;        /* on the pass's screen */
    struct rect area;    /* the viewport's part of the tile */
    struct rect covered; /* the whole cells that clusters may touch; blocks elsewhere are stale */
    enum sink sink;

    _Alignas(CACHE_LINE_BYTES) float farthest[CELLS_ACROSS * CELLS_ACROSS]; /* a lower bound */
    struct triangle_queue queue;
    struct stream streams[STREAMS];
    struct shader shader;
    struct sums sums[STRIPS];
    _Alignas(CACHE_LINE_BYTES) uint32_t pixels[TILE_PIXELS + LANES]; /* premultiplied sRGB */
    _Alignas(CACHE_LINE_BYTES) uint32_t spare_pixels[TILE_PIXELS + LANES];
    struct block blocks[MAX_BLOCKS];
    struct layers layers;
};

/* Of pixels numbered strip by strip. */
INLINE vi pixel_x(vi pixel)
{
    return (pixel >> 2 & (TILE_SIDE - PATCH_SIDE)) | (pixel & 3);
}

INLINE vi pixel_y(vi pixel)
{
    return (pixel >> 6 & (TILE_SIDE - PATCH_SIDE)) | (pixel >> 2 & 3);
}

/* Where a strip starts among rows of `pitch` four-byte values. */
INLINE float *strip_address(void *rows, size_t pitch, uint32_t strip)
{
    const size_t patch = strip / PARTS, row = (size_t)(strip % PARTS) * STRIP_LINES;
    const size_t x = patch % PATCHES_ACROSS * PATCH_SIDE, y = patch / PATCHES_ACROSS * PATCH_SIDE;
    return (float *)rows + (y + row) * pitch + x;
}

/* The covered patches, widened to whole vectors of a line. Sums elsewhere are stale. */
INLINE struct rect summed_patches(const struct tile *tile)
{
    struct rect patches = rect_in_cells(tile->covered, PATCH_SIDE);
    patches.x0 -= patches.x0 % STRIP_LINES;
    patches.x1 = ROUND_UP(patches.x1, STRIP_LINES);
    return patches;
}

/* The first of the blocks of a patch. */
INLINE int32_t patch_block(const struct sample_grid *grid, int32_t x, int32_t y)
{
    return (y * grid->pitch + x) * (PATCH_SIDE >> grid->block_shift);
}

#define cull_task SIMD_NAME(cull_task)
void cull_task(void *data, uint32_t task, uint32_t worker);

/* Whether all of an area already holds something nearer. The second only asks the cells. */
#define occlusion_hides SIMD_NAME(occlusion_hides)
#define occlusion_cells_hide SIMD_NAME(occlusion_cells_hide)
bool occlusion_hides(struct tile *tile, struct rect area, float nearest);
bool occlusion_cells_hide(const struct tile *tile, struct rect area, float nearest);

#define setup_cluster SIMD_NAME(setup_cluster)
void setup_cluster(struct tile *tile, const struct item *item, struct rect area);

/* Draws and empties the queue. */
#define raster_queue SIMD_NAME(raster_queue)
void raster_queue(struct tile *tile);

#define layers_begin SIMD_NAME(layers_begin)
#define layers_insert SIMD_NAME(layers_insert)
#define layers_keep_limits SIMD_NAME(layers_keep_limits)
#define layers_shade SIMD_NAME(layers_shade)
void layers_begin(struct tile *tile);
/* Lanes that are not covered have depth 0. */
void layers_insert(struct tile *tile, int32_t block, int part, vf depth, vi id);
void layers_keep_limits(struct tile *tile);
/* Shades them front to back, and empties them. */
void layers_shade(struct tile *tile);

#define fragments_shade_opaque SIMD_NAME(fragments_shade_opaque)
#define fragments_shade_layer SIMD_NAME(fragments_shade_layer)
void fragments_shade_opaque(struct tile *tile, bool behind_layers);
void fragments_shade_layer(struct tile *tile, const struct block *blocks, uint32_t layer);

#define debug_paint_overdraw SIMD_NAME(debug_paint_overdraw)
#define debug_outline_tile SIMD_NAME(debug_outline_tile)
void debug_paint_overdraw(struct tile *tile);
void debug_outline_tile(uint32_t *pixels, size_t cluster_count);

/* Both in fractions of 65536: the background's colour, and how much of it the ground's shadow takes
 * in some patches of a row of strips. The second returns those patches that have a shade. */
#define backdrop_color SIMD_NAME(backdrop_color)
#define backdrop_shades SIMD_NAME(backdrop_shades)
struct sums backdrop_color(const struct tile *tile, uint32_t strip);
uint32_t backdrop_shades(const struct tile *tile, uint32_t first_strip, uint32_t patches,
                         vh shades[restrict PATCHES_ACROSS]);

/* Where a tile's pixels are encoded to. */
struct canvas {
    uint32_t *pixels;
    size_t pitch;   /* in pixels */
    bool is_target; /* the frame's own, which is written past the cache */
};

/* Fills what the sums leave open with the background, and encodes the result. */
#define encode_tile SIMD_NAME(encode_tile)
#define encode_color SIMD_NAME(encode_color)
void encode_tile(const struct tile *tile, bool transparent, struct canvas canvas);
uint32_t encode_color(struct color color);

/* `area` is the tile's part of the screen. */
#define sprites_touch SIMD_NAME(sprites_touch)
#define sprites_blend SIMD_NAME(sprites_blend)
#define present_directly SIMD_NAME(present_directly)
#define present_tile SIMD_NAME(present_tile)
bool sprites_touch(struct rect area, const struct frame_request *request);
void sprites_blend(uint32_t *pixels, struct rect area, const struct frame_request *request);
/* The area in the target, if it can take pixels as they are encoded; else no pixels. */
struct canvas present_directly(const struct frame *frame, struct rect area);
void present_tile(struct tile *tile, const struct frame *frame, struct rect area);
