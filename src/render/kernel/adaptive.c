/* Shades only the pixels that cannot be guessed from their neighbours, for frames in motion. It is
 * Mallett and Yuksel's deferred adaptive shading, on a tile's visibility samples.
 *
 * The corner of each patch is shaded first. Two rounds then halve that lattice's spacing:
 *
 *     a  1  b      1 is shaded if a and b differ, 2 if a and c do, and 3 if a diagonal does.
 *     2  3         Otherwise it is their mean.
 *     c     d
 *
 * Visibility is still found for every sample, and a pixel that is shaded gets just the colour that
 * it has in the full picture, so edges and lettering stay sharp. What is thin enough to slip
 * between the lattice is found from the samples' ids and depths, and from the last frame. */
#include <assert.h>

#include "render/kernel/tile.h"

/* A change of depth within a block, in widths of a pixel, that is taken for an outline. */
static const float OUTLINE_DEPTH = 16;

struct refiner {
    struct tile *tile;
    struct pixel_list *list;
    struct rect area; /* the tile's covered part */
    vh tolerance;
    /* From the area's corner, a bit for each cell of the two lattices that must be refined. */
    uint32_t forced_patches[PATCHES_ACROSS + 1], forced_quads[2 * PATCHES_ACROSS];
};

/* Two measures of how bright a pixel looks, a warm and a cool one, from 0 to 255. What is
 * not covered counts as a blue-grey, so that a black shape has an outline too. */
INLINE vh tones_of(struct sums sums)
{
    const struct quad light = unpack_sums(sums);
    const vf open = at_least(FULL_WEIGHT - light.w, 0) * 0.25f + 1;
    const vf warm = 0.6f * light.x + (0.4f * light.y + open);
    const vf cool = 0.6f * light.y + (0.4f * light.z + 2 * open);
    return (vh)(round_to_int(warm * rough_rsqrt(warm)) | round_to_int(cool * rough_rsqrt(cool))
                                                             << 16);
}

INLINE vh distance_between(vh a, vh b)
{
    return subtract_saturated(a, b) | subtract_saturated(b, a);
}

INLINE uint32_t lanes_beyond(vh distance, vh tolerance)
{
    return mask_bits(iequal((vi)subtract_saturated(distance, tolerance), isplat(0))) ^ ALL_LANES;
}

/* The corners of a vector of a lattice's cells. */
struct cell_corners {
    vh a, b, c, d;
};

/* Fills in the cells of one plane with means. */
INLINE struct cell_corners subdivide(const int32_t *from, int32_t *to, ptrdiff_t at)
{
    const vh a = (vh)iload(from + at), b = (vh)iload(from + at + 1);
    const vh c = (vh)iload(from + at + LATTICE_PITCH), d = (vh)iload(from + at + LATTICE_PITCH + 1);
    const vh top = mean_of_halves(a, b);
    store_alternating(to + 2 * at, (vi)a, (vi)top);
    store_alternating(to + 2 * at + LATTICE_PITCH, (vi)mean_of_halves(a, c),
                      (vi)mean_of_halves(top, mean_of_halves(c, d)));
    return (struct cell_corners){ a, b, c, d };
}

/* Points are listed by their places in a lattice, and become pixels only when they are shaded. */
INLINE uint32_t list_points(struct pixel_list *list, uint32_t count, uint32_t lanes, vi points)
{
    istore(list->points + count, compress(lanes, points));
    return count + (uint32_t)__builtin_popcount(lanes);
}

/* The far edges of a lattice lie just outside the area, and take its last pixels instead. */
static void shade_points(const struct refiner *refiner, struct pixel_lattice *lattice,
                         int32_t spacing, uint32_t count)
{
    struct pixel_list *list = refiner->list;
    const struct rect area = refiner->area;
    if (count == 0)
        return;
    list->count = count;
    /* Spare lanes go to a place that is not in use. */
    istore(list->points + count, isplat(LATTICE_PITCH - 1 + (TILE_SIDE + 1) * 256));
    for (uint32_t i = 0; i < count; i += LANES) {
        const vi point = iload(list->points + i);
        const int shift = __builtin_ctz((uint32_t)spacing);
        const vi x = imin((pixel_x(point) << shift) + area.x0, isplat(area.x1 - 1));
        const vi y = imin((pixel_y(point) << shift) + area.y0, isplat(area.y1 - 1));
        istore(list->pixels + i, x | y << 8);
    }
    layers_shade_list(refiner->tile, list);
    for (uint32_t i = 0; i < count; i += LANES) {
        const struct sums sums = refiner->tile->sums[i / LANES];
        const vi point = iload(list->points + i), tones = (vi)tones_of(sums);
        const vi places = pixel_y(point) * LATTICE_PITCH + pixel_x(point);
        scatter(lattice->red_green, &places, (const vi *)&sums.red_green);
        scatter(lattice->blue_alpha, &places, (const vi *)&sums.blue_alpha);
        scatter(lattice->tones, &places, &tones);
    }
}

static void shade_lattice(const struct refiner *refiner, struct pixel_lattice *lattice,
                          int32_t spacing)
{
    const int32_t columns = (refiner->area.x1 - refiner->area.x0) / spacing + 1;
    const int32_t rows = (refiner->area.y1 - refiner->area.y0) / spacing + 1;
    uint32_t count = 0;
    for (int32_t y = 0; y < rows; y++)
        for (int32_t x = 0; x < columns; x += LANES)
            count = list_points(refiner->list, count, first_lanes((uint32_t)(columns - x)),
                                lane_numbers() + (x | y << 8));
    shade_points(refiner, lattice, spacing, count);
}

/* From a lattice of this spacing to one of half of it. */
INLINE void refine(const struct refiner *refiner, const struct pixel_lattice *from,
                   struct pixel_lattice *to, int32_t spacing)
{
    const int32_t columns = (refiner->area.x1 - refiner->area.x0) / spacing;
    const int32_t rows = (refiner->area.y1 - refiner->area.y0) / spacing;
    const int32_t edge = spacing > 2; /* only a further round needs the far edges */
    const vh tolerance = refiner->tolerance;
    struct pixel_list *list = refiner->list;
    uint32_t count = 0;
    for (int32_t y = 0; y < rows + edge; y++) {
        const uint64_t forced = spacing > 2 ? refiner->forced_patches[y] : refiner->forced_quads[y];
        for (int32_t x = 0; x < columns + edge; x += LANES) {
            const int32_t at = y * LATTICE_PITCH + x;
            subdivide(from->red_green, to->red_green, at);
            subdivide(from->blue_alpha, to->blue_alpha, at);
            const struct cell_corners tones = subdivide(from->tones, to->tones, at);
            const uint32_t must = (uint32_t)(forced >> x);
            const uint32_t across = first_lanes((uint32_t)(columns - x));
            const uint32_t down = y < rows ? first_lanes((uint32_t)(columns + edge - x)) : 0;
            const uint32_t top = lanes_beyond(distance_between(tones.a, tones.b), tolerance);
            const uint32_t left = lanes_beyond(distance_between(tones.a, tones.c), tolerance);
            const uint32_t middle = lanes_beyond(
                hmax(distance_between(tones.a, tones.d), distance_between(tones.b, tones.c)),
                tolerance);
            const vi point = (lane_numbers() + (x | y << 8)) << 1;
            count = list_points(list, count, across & (must | top), point + 1);
            count = list_points(list, count, down & (must | left), point + 256);
            count = list_points(list, count, across & down & (must | middle), point + 257);
        }
    }
    shade_points(refiner, to, spacing / 2, count);
}

/* The samples that lie on one surface with some sample: of its program, and near its depth. */
struct surface_range {
    struct id_range ids;
    float low, high;
};

INLINE struct surface_range surface_around(const struct tile *tile, int32_t id, float depth)
{
    const struct lens *lens = &tile->pass->lens;
    const float step = OUTLINE_DEPTH * lens->ray_step[0] *
                       (lens->perspective ? depth : (float)lens->view_to_clip[2][2]);
    return (struct surface_range){ id ? worklist_program_ids(&tile->worker->worklist, id)
                                      : (struct id_range){ 0, 1 },
                                   depth - step, depth + step };
}

/* Whether a block has more than one surface, or with `creases` more than one primitive. */
INLINE bool has_edge(const struct tile *tile, const struct sample_block *block, bool creases)
{
    const int32_t id = block->id[0][0];
    struct surface_range range = surface_around(tile, id, block->depth[0][0]);
    if (creases)
        range.ids = (struct id_range){ id, 1 };
    uint32_t within = ALL_LANES;
    UNROLLED
    for (int part = 0; part < PARTS; part++)
        within &= mask_bits(uless(block->id[part] - range.ids.first, isplat(range.ids.count)) &
                            (mask) ~(vless(block->depth[part], splat(range.low)) |
                                     vless(splat(range.high), block->depth[part])));
    return within != ALL_LANES;
}

/* A bit for each of a patch's quads of pixels that has an edge, row by row. */
INLINE uint32_t find_edges(const struct tile *tile, const struct sample_block *blocks, bool creases)
{
    const struct sample_grid *grid = &tile->pass->grid;
    if (grid->samples == 1)
        return has_edge(tile, blocks, creases) ? 15 : 0;
    if (patch_is_whole(blocks, 4))
        return 0;
    uint32_t edges = 0;
    UNROLLED
    for (int i = 0; i < 4; i++)
        edges |= (uint32_t)has_edge(tile, &blocks[i / 2 * grid->pitch + i % 2], creases) << i;
    return edges;
}

/* An outline may be that of a wire. Where detail is expected, a crease may be a thin chamfer. */
static void force_edges(struct refiner *refiner, const struct tile_history *history)
{
    struct tile *tile = refiner->tile;
    const struct rect patches = rect_in_cells(refiner->area, PATCH_SIDE);
    for (int32_t y = patches.y0; y < patches.y1; y++) {
        const uint32_t creases = tile->pass->rate.keeps_creases ? history->expected[y] : 0;
        uint32_t forced = (uint32_t)history->expected[y] >> patches.x0, upper = 0, lower = 0;
        for (int32_t x = patches.x0; x < patches.x1; x++) {
            const int32_t first = patch_block(&tile->pass->grid, x, y), bit = x - patches.x0;
            uint32_t edges = find_edges(tile, tile->blocks + first, creases >> x & 1);
            for (uint32_t i = 0; i < tile->layers.counts[y * PATCHES_ACROSS + x]; i++)
                edges |= find_edges(tile, layer_blocks(tile, i) + first, creases >> x & 1);
            forced |= (uint32_t)(edges != 0) << bit;
            upper |= (edges & 3) << 2 * bit;
            lower |= edges >> 2 << 2 * bit;
        }
        const ptrdiff_t row = y - patches.y0;
        refiner->forced_patches[row] = forced;
        refiner->forced_quads[2 * row] = upper;
        refiner->forced_quads[2 * row + 1] = lower;
    }
}

INLINE vh load_strip(const int32_t *first)
{
    const void *from[LANES];
    EACH_LANE (i)
        from[i] = first + (ptrdiff_t)(i / PATCH_SIDE) * LATTICE_PITCH;
    return (vh)load_quarters(from);
}

/* Returns whether the patch has detail. */
INLINE bool store_patch(const struct refiner *refiner, const struct pixel_lattice *pixels,
                        int32_t at, struct sums *to)
{
    const vh corner = (vh)isplat(pixels->tones[at]);
    vh distance = { 0 };
    UNROLLED
    for (int part = 0; part < PARTS; part++, at += STRIP_LINES * LATTICE_PITCH) {
        to[part] = (struct sums){ load_strip(pixels->red_green + at),
                                  load_strip(pixels->blue_alpha + at) };
        distance = hmax(distance, distance_between(corner, load_strip(pixels->tones + at)));
    }
    return lanes_beyond(distance, refiner->tolerance);
}

static void store_sums(const struct refiner *refiner, const struct pixel_lattice *pixels,
                       struct tile_history *history)
{
    struct tile *tile = refiner->tile;
    const struct rect patches = rect_in_cells(refiner->area, PATCH_SIDE);
    const struct rect summed = summed_patches(tile);
    for (int32_t y = patches.y0; y < patches.y1; y++) {
        uint32_t found = 0;
        for (int32_t x = summed.x0; x < summed.x1; x++) {
            struct sums *sums = &tile->sums[(ptrdiff_t)(y * PATCHES_ACROSS + x) * PARTS];
            const int32_t at = ((y - patches.y0) * LATTICE_PITCH + x - patches.x0) * PATCH_SIDE;
            if (rect_contains(patches, x, y))
                found |= (uint32_t)store_patch(refiner, pixels, at, sums) << x;
            else
                memset(sums, 0, PARTS * sizeof *sums);
        }
        history->found[y] |= (patch_bits)found;
    }
}

void adaptive_shade(struct tile *tile)
{
    const struct pass *pass = tile->pass;
    assert(pass->grid.samples <= 4);
    struct tile_history *history =
        &pass->history[pass_tile(pass, (struct rect){ tile->x, tile->y })];
    struct refiner refiner = { tile, &tile->list, tile->covered,
                               both_halves(isplat(pass->rate.tolerance)) };
    struct pixel_lattice *coarse = &tile->lattices[0], *half = &tile->lattices[1], *whole = coarse;
    force_edges(&refiner, history);
    shade_lattice(&refiner, coarse, PATCH_SIDE);
    refine(&refiner, coarse, half, PATCH_SIDE);
    refine(&refiner, half, whole, 2);
    store_sums(&refiner, whole, history);
}
