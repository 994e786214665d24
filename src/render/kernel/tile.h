/* A worker's own memory, and the steps that draw one tile in it:
 *
 *     for each cluster, near to far:  occlusion -> set-up -> raster    depth and id of each sample
 *     fragments -> planes -> shade                                     weighted sums of colour
 *     encode -> present, or resolve                                    the buffer, or a film
 *
 * Clusters that are blended or cut out go to layers instead, which are shaded first. */
#pragma once

#include "render/frame.h"
#include "render/kernel/shade.h"

enum {
    MAX_BLOCKS = TILE_SIDE * (TILE_SIDE + 1),
    MAX_LAYERS = 16,
    STREAMS = 32,
    EYE_DOME_BITS = 10,
    EYE_DOME_WHITE = (1 << EYE_DOME_BITS) - 1,
    EYE_DOME_APRON = 8,
    EYE_DOME_SIDE = TILE_SIDE + 2 * EYE_DOME_APRON,
    EYE_DOME_PIXELS = EYE_DOME_SIDE * EYE_DOME_SIDE,
    LATTICE_PITCH = TILE_SIDE,
    LATTICE_ROWS = TILE_SIDE / 2 + 3,
    QUEUE_LENGTH = CLUSTER_PRIMITIVES + 2 * LANES,
};

/* Depth grows towards the eye. Zeros are the background. */
struct sample_block {
    vf depth[PARTS];
    vi id[PARTS];
};

/* `offered` is 0 in the samples that it does not cover. The next offer is often for the same block,
 * and waits only for the maximum. */
INLINE void block_keep_nearer(struct sample_block *block, int part, vf offered, vi id)
{
    const vf held = block->depth[part];
    block->depth[part] = vmax(offered, held);
    store_where(&block->id[part], vless(held, offered), id);
}

/* The clouds that get eye-dome lighting, pixel by pixel over the tile and an apron around it. A
 * negative id here is a finished colour: ten bits each of the square roots of red, green and blue.
 */
struct eye_dome {
    bool is_open, has_colors;
    struct rect area;      /* that is drawn */
    uint64_t closed_cells; /* a bit for each that hides all further clusters */
    _Alignas(CACHE_LINE_BYTES) uint64_t words[EYE_DOME_PIXELS]; /* an id, and above it a depth */
    float depths[EYE_DOME_PIXELS]; /* the same, once pinholes are filled */
    int32_t ids[EYE_DOME_PIXELS];
};

INLINE ptrdiff_t eye_dome_place(ptrdiff_t x, ptrdiff_t y)
{
    return (y + EYE_DOME_APRON) * EYE_DOME_SIDE + x + EYE_DOME_APRON;
}

/* Triangles that may cover a sample, clockwise on screen, in subpixels from the tile's corner. */
struct triangle_queue {
    _Alignas(CACHE_LINE_BYTES) int32_t x[3][QUEUE_LENGTH], y[3][QUEUE_LENGTH];
    float depth[3][QUEUE_LENGTH];
    int32_t id[QUEUE_LENGTH];
    int32_t bounds[QUEUE_LENGTH]; /* bytes: the first and last pixel's x and y */
    uint32_t count;
    float nearest; /* rounding may not take a sample past what occlusion culling assumed */
    bool is_cut;   /* each sample must be held against the section's plane */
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
    vf transmittance[STRIPS * MAX_SAMPLES]; /* the share of each sample that still shows through */
    vi owners[STRIPS * MAX_SAMPLES];        /* each sample's id in the layer being shaded */
    vf limits[MAX_BLOCKS][PARTS];           /* the depth of the last sorted layer */
    struct sample_block blocks[MAX_LAYERS * MAX_BLOCKS];
};

/* Linear light and coverage, 16 bits each, FULL_WEIGHT being 1. Integers add up the same in any
 * order. */
struct sums {
    vh red_green, blue_alpha;
};

INLINE void sums_add(struct sums *sums, vi red_green, vi blue_alpha)
{
    sums->red_green = add_saturated(sums->red_green, (vh)red_green);
    sums->blue_alpha = add_saturated(sums->blue_alpha, (vh)blue_alpha);
}

/* What is covered, and with how much light. */
INLINE struct quad unpack_sums(struct sums sums)
{
    return (struct quad){ to_float((vi)sums.red_green & 0xffff),
                          to_float((vi)((vu)sums.red_green >> 16)),
                          to_float((vi)sums.blue_alpha & 0xffff),
                          to_float((vi)((vu)sums.blue_alpha >> 16)) };
}

/* Pixels to shade in place of the tile's strips: the sums of vector i are sums[i]. */
struct pixel_list {
    _Alignas(CACHE_LINE_BYTES) int32_t pixels[TILE_PIXELS + LANES];
    int32_t points[TILE_PIXELS + LANES]; /* where adaptive shading wants the results */
    struct sums sums[STRIPS];            /* where it keeps them meanwhile */
    uint32_t count;
};

/* Sums of evenly spaced pixels, row by row. */
struct pixel_lattice {
    _Alignas(CACHE_LINE_BYTES) int32_t red_green[LATTICE_ROWS * LATTICE_PITCH];
    int32_t blue_alpha[LATTICE_ROWS * LATTICE_PITCH];
    int32_t tones[LATTICE_ROWS * LATTICE_PITCH];
};

struct tile {
    const struct pass *pass;
    struct tile_worker *worker;
    int32_t x, y;        /* on the pass's screen */
    struct rect bounds;  /* the viewport's part of the tile */
    struct rect area;    /* what is to be drawn of that: all of it, or a band */
    struct rect covered; /* the whole cells that clusters may touch; blocks elsewhere are stale */
    enum sink sink;
    const struct binned_cluster *next_cluster; /* for a rasterizer to prefetch */
    bool has_splats;

    _Alignas(CACHE_LINE_BYTES) float farthest[CELLS_ACROSS * CELLS_ACROSS]; /* a lower bound */
    struct triangle_queue queue;
    struct fragment_stream streams[STREAMS];
    struct shader shader;
    struct sums sums[STRIPS + 1]; /* the last takes what idle lanes scatter */
    _Alignas(CACHE_LINE_BYTES) uint32_t pixels[TILE_PIXELS + LANES]; /* premultiplied sRGB */
    _Alignas(CACHE_LINE_BYTES) uint32_t spare_pixels[TILE_PIXELS + LANES];
    _Alignas(CACHE_LINE_BYTES) struct film_pixel film_rows[TILE_SIDE][TILE_SIDE];
    struct sample_block blocks[MAX_BLOCKS];
    struct pixel_list list;
    struct pixel_lattice lattices[2];
    struct layers layers;
    struct eye_dome eye_dome;
};

INLINE struct sample_block *layer_blocks(struct tile *tile, uint32_t layer)
{
    const int32_t pitch = tile->pass->grid.pitch;
    return &tile->layers.blocks[(size_t)layer * (size_t)(pitch * (pitch - 1))];
}

/* Words from the first block's depths, or ids, to those of each pixel's first sample. */
INLINE vi sample_offsets(const struct sample_grid *grid, vi pixel)
{
    const int32_t shift = grid->block_shift, inside = (1 << shift) - 1;
    const vi x = pixel_x(pixel), y = pixel_y(pixel);
    const vi block = dot_halves(join_halves(x >> shift, y >> shift), isplat(1 | grid->pitch << 16));
    return (block << __builtin_ctz(2 * BLOCK_SAMPLES)) +
           (((y & inside) << shift | (x & inside)) << (4 - 2 * shift));
}

/* A bit for each of a tile's cells that an area touches. */
INLINE uint64_t cells_of(struct rect area)
{
    const uint32_t x0 = (uint32_t)area.x0 / CELL_SIDE, x1 = (uint32_t)(area.x1 - 1) / CELL_SIDE;
    const uint32_t y0 = (uint32_t)area.y0 / CELL_SIDE, y1 = (uint32_t)(area.y1 - 1) / CELL_SIDE;
    /* A byte is a row of cells. The product copies the columns into every row; in the last row,
     * the shift wraps to 0, which is still right. */
    const uint64_t columns = ((2U << x1) - (1U << x0)) * 0x0101010101010101U;
    const uint64_t rows = ((uint64_t)256 << y1 * CELLS_ACROSS) - ((uint64_t)1 << y0 * CELLS_ACROSS);
    return columns & rows;
}

/* The covered patches, widened to whole vectors of a line. Sums elsewhere are stale. */
INLINE struct rect summed_patches(const struct tile *tile)
{
    struct rect patches = rect_in_cells(tile->covered, PATCH_SIDE);
    patches.x0 -= patches.x0 % STRIP_LINES;
    patches.x1 = ROUND_UP(patches.x1, STRIP_LINES);
    return patches;
}

/* Whether all the samples of a patch have the same id. */
INLINE bool patch_is_whole(const struct sample_block *blocks, int samples)
{
    const int side = samples == 16  ? 4
                     : samples == 4 ? 2
                                    : 1,
              pitch = TILE_SIDE / PATCH_SIDE * side + 1;
    const int32_t first = blocks->id[0][0];
    vi differences = { 0 };
    UNROLLED
    for (int i = 0; i < samples; i++) {
        UNROLLED
        for (int part = 0; part < PARTS; part++)
            differences |= blocks[i / side * pitch + i % side].id[part] ^ first;
    }
    return mask_bits(iequal(differences, isplat(0))) == ALL_LANES;
}

/* As in struct sample_grid, but known to the compiler. */
INLINE int tile_pitch(int samples)
{
    return TILE_SIDE / (samples == 16 ? 1 : samples == 4 ? 2 : 4) + 1;
}

/* Turns a strip's depths or ids about, into one vector for each sample. `first` is those of its
 * patch's first block. */
INLINE void load_by_sample(const void *first, int pitch, int part, int samples, vi *values)
{
    if (samples == 1) {
        values[0] = ((const vi *)first)[part];
        return;
    }
    const int side = samples == 4 ? 2 : 1;
    UNROLLED
    for (int sample = 0; sample < samples; sample += 4) {
        const void *from[LANES];
        EACH_LANE (lane) {
            const ptrdiff_t x = lane % PATCH_SIDE, y = (part * LANES + lane) / PATCH_SIDE;
            from[lane] = (const int32_t *)first +
                         (y / side * pitch + x / side) * 2 * BLOCK_SAMPLES +
                         (y % side * side + x % side) * samples + sample;
        }
        const struct quad quad = gather(from);
        memcpy(values + sample, &quad, sizeof quad);
    }
}

/* The first of the blocks of a patch. */
INLINE int32_t patch_block(const struct sample_grid *grid, int32_t x, int32_t y)
{
    return (y * grid->pitch + x) * (PATCH_SIDE >> grid->block_shift);
}

#define cull_task SIMD_NAME(cull_task)
void cull_task(void *data, uint32_t task, uint32_t worker);

/* Starts on a tile or a band, given in pixels of the pass. False if its viewport is not there. */
#define visibility_begin SIMD_NAME(visibility_begin)
bool visibility_begin(struct tile *tile, const struct pass *pass, struct rect area);
/* Of a range of the worklist's keys. */
#define visibility_raster SIMD_NAME(visibility_raster)
void visibility_raster(struct tile *tile, size_t first, size_t end, enum sink sink);

/* Whether all of an area already holds something nearer. The second only asks the cells. */
#define occlusion_hides SIMD_NAME(occlusion_hides)
#define occlusion_cells_hide SIMD_NAME(occlusion_cells_hide)
bool occlusion_hides(struct tile *tile, struct rect area, float nearest);
bool occlusion_cells_hide(const struct tile *tile, struct rect area, float nearest);

/* Draws a cluster into the tile's sink, within an area of the tile. */
typedef void cluster_rasterizer(struct tile *tile, const struct binned_cluster *binned,
                                struct rect area);
#define triangles_raster SIMD_NAME(triangles_raster)
#define lines_raster SIMD_NAME(lines_raster)
#define points_raster SIMD_NAME(points_raster)
cluster_rasterizer triangles_raster, lines_raster, points_raster;

/* The first opens the eye dome, and draws into that. Closing it joins its pixels with the tile's
 * samples, and finds their shades. */
#define eye_dome_raster SIMD_NAME(eye_dome_raster)
#define eye_dome_close SIMD_NAME(eye_dome_close)
cluster_rasterizer eye_dome_raster;
void eye_dome_close(struct tile *tile);
/* Adds the pixels that hold finished colours to the sums, after the tile's own fragments. */
#define eye_dome_shade SIMD_NAME(eye_dome_shade)
void eye_dome_shade(struct tile *tile, bool behind_layers);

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
#define layers_empty SIMD_NAME(layers_empty)
void layers_empty(struct tile *tile);
/* Shades some pixels through all their layers and down to the opaque surface. */
#define layers_shade_list SIMD_NAME(layers_shade_list)
void layers_shade_list(struct tile *tile, const struct pixel_list *list);

/* A bit for each cell of a lattice that must be refined, from the covered area's corner. */
struct forced_cells {
    uint32_t patches[PATCHES_ACROSS + 1], quads[2 * PATCHES_ACROSS];
};

#define outlines_find SIMD_NAME(outlines_find)
void outlines_find(struct forced_cells *cells, struct tile *tile, struct tile_history *history);

/* Fills the sums from fewer fragments than there are, at the pass's rate. */
#define adaptive_shade SIMD_NAME(adaptive_shade)
void adaptive_shade(struct tile *tile);

/* Of the listed pixels; with no list, of all that are covered. */
#define fragments_shade_opaque SIMD_NAME(fragments_shade_opaque)
#define fragments_shade_layer SIMD_NAME(fragments_shade_layer)
void fragments_shade_opaque(struct tile *tile, const struct pixel_list *list, bool behind_layers);
void fragments_shade_layer(struct tile *tile, const struct pixel_list *list, uint32_t layer);

/* For a plate: the first before anything is rasterized, the second once the layers are. */
#define peel_clusters SIMD_NAME(peel_clusters)
#define peel_layers SIMD_NAME(peel_layers)
void peel_clusters(struct tile *tile);
void peel_layers(struct tile *tile);

#define bloom_add SIMD_NAME(bloom_add)
void bloom_add(struct tile *tile, const struct pyramid *glow);

#define debug_show_overdraw SIMD_NAME(debug_show_overdraw)
#define debug_outline_tile SIMD_NAME(debug_outline_tile)
void debug_show_overdraw(struct tile *tile);
void debug_outline_tile(uint32_t *pixels, size_t cluster_count);

/* Both in fractions of 65536: the background's colour, and how much of it the ground's shadow takes
 * in some patches of a row of strips. The second returns those patches that have a shade. */
#define background_color SIMD_NAME(background_color)
#define ground_shades SIMD_NAME(ground_shades)
struct sums background_color(const struct tile *tile, uint32_t strip);
uint32_t ground_shades(const struct tile *tile, uint32_t first_strip, uint32_t patches,
                       vh shades[restrict PATCHES_ACROSS]);

/* Fills what the sums leave open with the background, and puts the result on a film. */
#define resolve_tile SIMD_NAME(resolve_tile)
#define resolve_gap SIMD_NAME(resolve_gap)
void resolve_tile(struct tile *tile, const struct film *film, bool transparent);
void resolve_gap(const struct film *film, struct rect area, struct color color, bool transparent);
/* The depth of each pixel's first sample, into rows that start at the tile's corner. */
#define resolve_depths SIMD_NAME(resolve_depths)
void resolve_depths(const struct tile *tile, float *depths, size_t pitch);

/* Makes the sums of a tile of the screen from a film of half its size. */
#define upscale_tile SIMD_NAME(upscale_tile)
void upscale_tile(struct tile *tile, const struct film *film, struct rect area);

/* Where a tile's pixels are encoded to, from its corner. */
struct pixel_rows {
    uint32_t *pixels;
    size_t pitch;     /* in pixels */
    bool is_streamed; /* the frame's own buffer, which is written past the cache */
};

/* Fills what the sums leave open with the background, and encodes the result. */
#define encode_tile SIMD_NAME(encode_tile)
#define encode_color SIMD_NAME(encode_color)
void encode_tile(const struct tile *tile, bool transparent, struct pixel_rows out);
uint32_t encode_color(struct color color);
/* For sums that came from a film, and so hold the background already. */
#define encode_resolved SIMD_NAME(encode_resolved)
void encode_resolved(const struct tile *tile, const struct frame *frame, int32_t height,
                     struct pixel_rows out);

/* `area` is the tile's part of the screen. */
#define sprites_touch SIMD_NAME(sprites_touch)
#define sprites_blend SIMD_NAME(sprites_blend)
#define present_directly SIMD_NAME(present_directly)
#define present_tile SIMD_NAME(present_tile)
bool sprites_touch(const struct frame *frame, struct rect area);
void sprites_blend(uint32_t *pixels, const struct frame *frame, struct rect area);
/* The tile in the buffer, if it can take pixels as they are encoded; else no pixels. */
struct pixel_rows present_directly(const struct frame *frame, struct rect area);
void present_tile(struct tile *tile, const struct frame *frame, struct rect area);
