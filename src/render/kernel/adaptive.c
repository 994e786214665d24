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
 * between the lattice is found from the samples (outlines.c), and from the last frame. */
#include <assert.h>

#include "render/kernel/tile.h"

struct refiner {
    struct tile *tile;
    struct pixel_list *list;
    struct rect area; /* the tile's covered part; points and cells count from its corner */
    vh tolerance;
    struct forced_cells forced;
    uint32_t detail[2 * PATCHES_ACROSS + 1]; /* a bit for each of the last round's cells */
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

/* The corners of a vector of cells, in one plane of a lattice. */
struct cell_corners {
    vh a, b, c, d;
};

INLINE struct cell_corners load_cells(const int32_t *plane, int32_t x, int32_t y)
{
    const int32_t *from = plane + (ptrdiff_t)y * LATTICE_PITCH + x;
    return (struct cell_corners){ (vh)iload(from), (vh)iload(from + 1),
                                  (vh)iload(from + LATTICE_PITCH),
                                  (vh)iload(from + LATTICE_PITCH + 1) };
}

/* The points a, 1, 2 and 3 of each cell, as means. */
INLINE struct cell_corners subdivide(struct cell_corners cell)
{
    const vh top = mean_of_halves(cell.a, cell.b);
    return (struct cell_corners){ cell.a, top, mean_of_halves(cell.a, cell.c),
                                  mean_of_halves(top, mean_of_halves(cell.c, cell.d)) };
}

/* Points are listed by their places in a lattice, and become pixels only when they are shaded. */
INLINE uint32_t list_points(struct pixel_list *list, uint32_t count, uint32_t lanes, vi points)
{
    istore(list->points + count, compress(lanes, points));
    return count + (uint32_t)__builtin_popcount(lanes);
}

/* Lists the points between those of a lattice that need shading, and notes where it has detail. */
INLINE uint32_t list_differing(struct refiner *refiner, const struct pixel_lattice *lattice,
                               int32_t spacing, const uint32_t *forced)
{
    const int32_t columns = (refiner->area.x1 - refiner->area.x0) / spacing;
    const int32_t rows = (refiner->area.y1 - refiner->area.y0) / spacing;
    const int32_t edge = spacing > 2; /* only a further round needs the far edges */
    const vh tolerance = refiner->tolerance;
    struct pixel_list *list = refiner->list;
    uint32_t count = 0;
    for (int32_t y = 0; y < rows + edge; y++) {
        uint32_t detail = 0;
        for (int32_t x = 0; x < columns + edge; x += LANES) {
            const struct cell_corners tones = load_cells(lattice->tones, x, y);
            const uint32_t across = first_lanes((uint32_t)(columns - x));
            const uint32_t down = y < rows ? first_lanes((uint32_t)(columns + edge - x)) : 0;
            const uint32_t top = lanes_beyond(distance_between(tones.a, tones.b), tolerance);
            const uint32_t left = lanes_beyond(distance_between(tones.a, tones.c), tolerance);
            const uint32_t middle = lanes_beyond(
                hmax(distance_between(tones.a, tones.d), distance_between(tones.b, tones.c)),
                tolerance);
            const uint32_t must = forced[y] >> x;
            const vi point = (lane_numbers() + (x | y << 8)) << 1;
            count = list_points(list, count, across & (must | top), point + 1);
            count = list_points(list, count, down & (must | left), point + 256);
            count = list_points(list, count, across & down & (must | middle), point + 257);
            detail |= (across & (top | left | middle)) << x;
        }
        refiner->detail[y] = detail;
    }
    return count;
}

/* Leaves the sums of the listed points in the tile's first. The far edges of a lattice lie just
 * outside the area, and take its last pixels instead. */
static void shade_points(const struct refiner *refiner, uint32_t count, int32_t spacing)
{
    struct pixel_list *list = refiner->list;
    const struct rect area = refiner->area;
    const int shift = __builtin_ctz((uint32_t)spacing);
    list->count = count;
    if (count == 0)
        return;
    /* Spare lanes go to a place that is not in use. */
    istore(list->points + count, isplat(LATTICE_PITCH - 1 + (LATTICE_ROWS - 1) * 256));
    for (uint32_t i = 0; i < count; i += LANES) {
        const vi point = iload(list->points + i);
        const vi x = imin((pixel_x(point) << shift) + area.x0, isplat(area.x1 - 1));
        const vi y = imin((pixel_y(point) << shift) + area.y0, isplat(area.y1 - 1));
        istore(list->pixels + i, x | y << 8);
    }
    layers_shade_list(refiner->tile, list);
}

static void store_points(const struct refiner *refiner, struct pixel_lattice *lattice)
{
    for (uint32_t i = 0; i < refiner->list->count; i += LANES) {
        const struct sums *sums = &refiner->tile->sums[i / LANES];
        const vi point = iload(refiner->list->points + i), tones = (vi)tones_of(*sums);
        const vi places = pixel_y(point) * LATTICE_PITCH + pixel_x(point);
        scatter(lattice->red_green, &places, (const vi *)&sums->red_green);
        scatter(lattice->blue_alpha, &places, (const vi *)&sums->blue_alpha);
        scatter(lattice->tones, &places, &tones);
    }
}

static void shade_corners(const struct refiner *refiner, struct pixel_lattice *corners)
{
    const int32_t columns = (refiner->area.x1 - refiner->area.x0) / PATCH_SIDE + 1;
    const int32_t rows = (refiner->area.y1 - refiner->area.y0) / PATCH_SIDE + 1;
    uint32_t count = 0;
    for (int32_t y = 0; y < rows; y++)
        for (int32_t x = 0; x < columns; x += LANES)
            count = list_points(refiner->list, count, first_lanes((uint32_t)(columns - x)),
                                lane_numbers() + (x | y << 8));
    shade_points(refiner, count, PATCH_SIDE);
    store_points(refiner, corners);
}

static void halve_plane(const int32_t *from, int32_t *to, struct rect area)
{
    for (int32_t y = 0; y <= (area.y1 - area.y0) / PATCH_SIDE; y++)
        for (int32_t x = 0; x <= (area.x1 - area.x0) / PATCH_SIDE; x += LANES) {
            const struct cell_corners points = subdivide(load_cells(from, x, y));
            int32_t *first = to + (ptrdiff_t)2 * (y * LATTICE_PITCH + x);
            store_alternating(first, (vi)points.a, (vi)points.b);
            store_alternating(first + LATTICE_PITCH, (vi)points.c, (vi)points.d);
        }
}

static void refine_to_quads(struct refiner *refiner, const struct pixel_lattice *corners,
                            struct pixel_lattice *quads)
{
    shade_points(refiner, list_differing(refiner, corners, PATCH_SIDE, refiner->forced.patches), 2);
    halve_plane(corners->red_green, quads->red_green, refiner->area);
    halve_plane(corners->blue_alpha, quads->blue_alpha, refiner->area);
    halve_plane(corners->tones, quads->tones, refiner->area);
    store_points(refiner, quads);
}

/* Moves the last round's results out of the sums' way. One that differs from its cell's corner is
 * detail too. */
static void keep_pixels(struct refiner *refiner, const struct pixel_lattice *quads)
{
    struct pixel_list *list = refiner->list;
    for (uint32_t i = 0; i < list->count; i += LANES) {
        const struct sums sums = list->sums[i / LANES] = refiner->tile->sums[i / LANES];
        const vi point = iload(list->points + i);
        const vi cells = (pixel_y(point) >> 1) * LATTICE_PITCH + (pixel_x(point) >> 1);
        const vh distance =
            distance_between(tones_of(sums), (vh)gather_words(quads->tones, &cells).x);
        EACH_BIT (lane, lanes_beyond(distance, refiner->tolerance) & first_lanes(list->count - i))
            refiner->detail[list->points[i + lane] >> 9] |= 1U
                                                            << (list->points[i + lane] >> 1 & 31);
    }
}

/* Words from the first sums' red and green to those of a pixel, or of a vector of them. */
#define SUMS_OFFSET(x, y)                                              \
    ((((y) >> 2) * PATCHES_ACROSS + ((x) >> 2)) * (2 * PATCH_PIXELS) + \
     (((y)&3) * PATCH_SIDE & -LANES) * 2 + (((y)&3) * PATCH_SIDE & (LANES - 1)) + ((x)&3))

/* Each group of four cells makes a line of two patches. */
INLINE void store_line(float *to, vh even, vh odd)
{
    store_quarters(to, 4 * PATCH_PIXELS, zip_low((vf)even, (vf)odd));
    store_quarters(to + (ptrdiff_t)2 * PATCH_PIXELS, 4 * PATCH_PIXELS, zip_high((vf)even, (vf)odd));
}

static void spread_plane(const int32_t *from, vh *sums, struct rect area)
{
    for (int32_t y = area.y0; y < area.y1; y += 2) {
        float *upper = (float *)sums + SUMS_OFFSET(area.x0, y);
        float *lower = (float *)sums + SUMS_OFFSET(area.x0, y + 1);
        for (int32_t x = 0; 2 * x < area.x1 - area.x0; x += LANES) {
            const struct cell_corners pixels = subdivide(load_cells(from, x, (y - area.y0) / 2));
            store_line(upper + (ptrdiff_t)x * PATCH_PIXELS, pixels.a, pixels.b);
            store_line(lower + (ptrdiff_t)x * PATCH_PIXELS, pixels.c, pixels.d);
        }
    }
}

static void refine_to_pixels(struct refiner *refiner, const struct pixel_lattice *quads)
{
    struct sums *sums = refiner->tile->sums;
    const struct pixel_list *list = refiner->list;
    shade_points(refiner, list_differing(refiner, quads, 2, refiner->forced.quads), 1);
    keep_pixels(refiner, quads);
    spread_plane(quads->red_green, &sums->red_green, refiner->area);
    spread_plane(quads->blue_alpha, &sums->blue_alpha, refiner->area);
    for (uint32_t i = 0; i < list->count; i += LANES) {
        const vi pixel = iload(list->pixels + i);
        const vi places =
            iselect(iless(lane_numbers(), isplat((int32_t)(list->count - i))),
                    SUMS_OFFSET(pixel_x(pixel), pixel_y(pixel)), isplat(2 * TILE_PIXELS));
        scatter((int32_t *)&sums->red_green, &places, (const vi *)&list->sums[i / LANES].red_green);
        scatter((int32_t *)&sums->blue_alpha, &places,
                (const vi *)&list->sums[i / LANES].blue_alpha);
    }
}

/* Every other bit, packed. */
static uint32_t even_bits(uint32_t bits)
{
    bits &= 0x55555555;
    bits = (bits | bits >> 1) & 0x33333333;
    bits = (bits | bits >> 2) & 0x0f0f0f0f;
    bits = (bits | bits >> 4) & 0x00ff00ff;
    return (bits | bits >> 8) & 0xffff;
}

static void remember_detail(const struct refiner *refiner, struct tile_history *history)
{
    const struct rect patches = rect_in_cells(refiner->area, PATCH_SIDE);
    for (ptrdiff_t y = 0; y < patches.y1 - patches.y0; y++) {
        const uint32_t quads = refiner->detail[2 * y] | refiner->detail[2 * y + 1];
        history->found[patches.y0 + y] |= (patch_bits)(even_bits(quads | quads >> 1) << patches.x0);
    }
}

void adaptive_shade(struct tile *tile)
{
    const struct pass *pass = tile->pass;
    assert(pass->grid.samples <= 4);
    assert((tile->covered.x0 | tile->covered.x1) % (2 * LANES) == 0);
    struct tile_history *history =
        &pass->history[pass_tile(pass, (struct rect){ tile->x, tile->y })];
    struct refiner refiner = { tile, &tile->list, tile->covered,
                               both_halves(isplat(pass->rate.tolerance)) };
    outlines_find(&refiner.forced, tile, history);
    shade_corners(&refiner, &tile->lattices[0]);
    refine_to_quads(&refiner, &tile->lattices[0], &tile->lattices[1]);
    refine_to_pixels(&refiner, &tile->lattices[1]);
    remember_detail(&refiner, history);
}
