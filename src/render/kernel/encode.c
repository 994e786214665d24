/* A tile's sums, over its background, to sRGB. */
#include "render/kernel/tile.h"
#include "render/simd/tables.h"

/* From linear light in the units of the sums, with SRGB_BIAS added and at most 65535, to a level
 * from 0 to 255, within a fifth of one. */
#if LANES == 16
/* Where a table fits two registers, a line for each quarter of an octave is quickest. */
INLINE vf to_srgb(vf biased)
{
    const vi quarter = (vi)biased >> 21;
    return lookup32(srgb_lines[1], quarter) * biased + lookup32(srgb_lines[0], quarter);
}
#else
INLINE vf to_srgb(vf biased)
{
    const vf linear = biased * (1.0f / FULL_WEIGHT) - (float)SRGB_BIAS / FULL_WEIGHT;
    const vf root = linear * rough_rsqrt(linear), fourth_root = root * rough_rsqrt(root);
    const vf curve =
        -19.610059f + 76.0161f * fourth_root + 212.608565f * root - 14.106176f * linear;
    return vselect(vless(linear, splat(0.0031308f)), linear * (12.92f * 255), curve);
}
#endif

INLINE vi pack(v3 levels, vi alpha)
{
    return round_to_int(levels.z) | round_to_int(levels.y) << 8 | round_to_int(levels.x) << 16 |
           alpha << 24;
}

INLINE v3 levels_of(v3 color)
{
    return (v3){ to_srgb(color.x), to_srgb(color.y), to_srgb(color.z) };
}

/* Of light from 0 to 1. */
INLINE v3 levels_of_floats(v3 color)
{
    const v3 biased =
        v3_add_scaled(v3_all(splat(SRGB_BIAS)), v3_saturate(color), splat(FULL_WEIGHT - 1));
    return levels_of(biased);
}

uint32_t encode_color(struct color color)
{
    return (uint32_t)pack(levels_of_floats(v3_color(color)), isplat(255))[0];
}

/* With the error of encoding it stays under half a level, so black and white do not spill over. */
INLINE vf dither_at(uint32_t strip)
{
    return (vload(dither_order + (size_t)(strip % PARTS) * LANES) - 7.5f) * (1.0f / 22);
}

/* What is covered, and with how much light. */
INLINE struct quad unpack_sums(struct sums sums)
{
    return (struct quad){ to_float((vi)sums.red_green & 0xffff),
                          to_float((vi)((vu)sums.red_green >> 16)),
                          to_float((vi)sums.blue_alpha & 0xffff),
                          to_float((vi)((vu)sums.blue_alpha >> 16)) };
}

INLINE vi encode_over(struct sums sums, struct sums background, vf dither)
{
    const vh full = both_halves(isplat(FULL_WEIGHT)), bias = both_halves(isplat(SRGB_BIAS));
    const vh open = subtract_saturated(full, both_halves((vi)sums.blue_alpha >> 16));
    const struct sums biased = {
        add_saturated(add_saturated(sums.red_green, bias),
                      multiply_high(background.red_green, open)),
        add_saturated(add_saturated(sums.blue_alpha, bias),
                      multiply_high(background.blue_alpha, open)),
    };
    return pack(v3_add(levels_of(xyz(unpack_sums(biased))), v3_all(dither)), isplat(255));
}

static vi encode_transparent(struct sums packed, vh shade)
{
    const struct quad sums = unpack_sums(packed);
    const vf open =
        at_least(FULL_WEIGHT - sums.w, 0) * (1 - to_float((vi)shade & 0xffff) / UINT16_MAX);
    /* Reflections on glass are brighter than its coverage could carry. */
    const vf cover = vmax(vmax(sums.x, sums.y), vmax(sums.z, FULL_WEIGHT - open));
    const vf alpha = saturate(cover * (1.0f / FULL_WEIGHT));
    const v3 color = v3_scale(xyz(sums), 1 / at_least(alpha * FULL_WEIGHT, 0.1f));
    return pack(v3_scale(levels_of_floats(color), alpha), round_to_int(alpha * 255));
}

/* The strips at one height, across the tile. */
struct row {
    const struct tile *tile;
    struct canvas canvas; /* at its first pixel */
    uint32_t first_strip;
    uint32_t drawn, shaded; /* a bit for each patch that has sums, and that has a shade */
    const vh *shades;
    vf dither;
};

/* Strips side by side make up whole vectors of their lines. */
INLINE void store_lines(struct canvas canvas, size_t patch, const vi lines[STRIP_LINES])
{
    UNROLLED
    for (size_t y = 0; y < STRIP_LINES; y++) {
        uint32_t *to = canvas.pixels + y * canvas.pitch + patch * PATCH_SIDE;
        if (canvas.is_target)
            store_streaming(to, lines[y]);
        else
            istore(to, lines[y]);
    }
}

/* A background that is the same all along a row, which is the common case. */
struct even_background {
    struct sums color;
    vi lines[STRIP_LINES]; /* encoded */
};

static void find_even_background(struct even_background *background, const struct row *row)
{
    background->color = backdrop_color(row->tile, row->first_strip);
    const vi empty = encode_over((struct sums){ 0 }, background->color, row->dither);
    UNROLLED
    for (int i = 0; i < STRIP_LINES; i++)
        background->lines[i] = empty;
    transpose_quarters(background->lines);
}

INLINE struct sums sums_at(const struct row *row, uint32_t x)
{
    return row->drawn >> x & 1 ? row->tile->sums[row->first_strip + x * PARTS] : (struct sums){ 0 };
}

INLINE vh shade_at(const struct row *row, uint32_t x)
{
    return row->shaded >> x & 1 ? row->shades[x] : (vh)isplat(0);
}

INLINE struct sums darken(struct sums color, vh shade)
{
    return (struct sums){ color.red_green - multiply_high(color.red_green, shade),
                          color.blue_alpha - multiply_high(color.blue_alpha, shade) };
}

INLINE void encode_even_row(const struct row *row, const struct even_background *background,
                            bool shaded)
{
    const struct canvas canvas = row->canvas;
    const struct sums *sums = &row->tile->sums[row->first_strip], color = background->color;
    const vf dither = row->dither;
    const uint32_t busy = row->drawn | row->shaded;
    for (uint32_t x = 0; x < PATCHES_ACROSS; x += STRIP_LINES) {
        if (!(busy >> x & ((1 << STRIP_LINES) - 1))) {
            store_lines(canvas, x, background->lines);
            continue;
        }
        vi strips[STRIP_LINES];
        UNROLLED
        for (uint32_t i = 0; i < STRIP_LINES; i++)
            if (shaded)
                strips[i] =
                    encode_over(sums_at(row, x + i), darken(color, shade_at(row, x + i)), dither);
            else
                strips[i] = encode_over(sums[(size_t)(x + i) * PARTS], color, dither);
        transpose_quarters(strips);
        store_lines(canvas, x, strips);
    }
}

/* The patches in which the background shows. */
static uint32_t find_open(const struct row *row)
{
    uint32_t open = (1 << PATCHES_ACROSS) - 1;
    EACH_BIT (x, row->drawn) {
        const vi cover = (vi)((vu)sums_at(row, x).blue_alpha >> 16);
        open ^= (uint32_t)!mask_bits(iless(cover, isplat(FULL_WEIGHT))) << x;
    }
    return open;
}

static void encode_any_row(const struct row *row, bool transparent)
{
    struct sums colors[PATCHES_ACROSS] = { 0 };
    EACH_BIT (x, transparent ? 0 : find_open(row))
        colors[x] =
            darken(backdrop_color(row->tile, row->first_strip + x * PARTS), shade_at(row, x));
    for (uint32_t x = 0; x < PATCHES_ACROSS; x += STRIP_LINES) {
        vi strips[STRIP_LINES];
#pragma GCC unroll 1
        for (uint32_t i = 0; i < STRIP_LINES; i++)
            if (transparent)
                strips[i] = encode_transparent(sums_at(row, x + i), shade_at(row, x + i));
            else
                strips[i] = encode_over(sums_at(row, x + i), colors[x + i], row->dither);
        transpose_quarters(strips);
        store_lines(row->canvas, x, strips);
    }
}

void encode_tile(const struct tile *tile, bool transparent, struct canvas canvas)
{
    const struct ground_shadow *ground = &tile->pass->lighting.ground;
    const enum background_kind kind = tile->pass->scene->background.kind;
    const bool on_ground =
        !rect_is_empty(rect_intersect(rect_shift(tile->area, tile->x, tile->y), ground->area));
    const bool even = !transparent && (kind == BACKGROUND_COLOR || kind == BACKGROUND_GRADIENT);
    const bool dithered = kind == BACKGROUND_GRADIENT || kind == BACKGROUND_ENVIRONMENT;
    const struct rect summed = summed_patches(tile);
    const struct rect patches = rect_in_cells(tile->area, PATCH_SIDE);
    struct even_background background = { 0 };
    vh shades[PATCHES_ACROSS];
    struct row row = { .tile = tile, .canvas = canvas, .shades = shades };
    for (int32_t line = patches.y0 * PARTS; line < patches.y1 * PARTS; line++) {
        const int32_t y = line / PARTS;
        row.canvas.pixels = canvas.pixels + (size_t)line * STRIP_LINES * canvas.pitch;
        row.first_strip = (uint32_t)(y * PATCHES_ACROSS * PARTS + line % PARTS);
        row.drawn = y >= summed.y0 && y < summed.y1 ? (1U << summed.x1) - (1U << summed.x0) : 0;
        if (dithered)
            row.dither = dither_at(row.first_strip);
        if (on_ground)
            row.shaded = backdrop_shades(tile, row.first_strip, find_open(&row), shades);
        if (even && (dithered || line == patches.y0 * PARTS))
            find_even_background(&background, &row);

        if (!even)
            encode_any_row(&row, transparent);
        else if (row.shaded)
            encode_even_row(&row, &background, true);
        else
            encode_even_row(&row, &background, false);
    }
}
