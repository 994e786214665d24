/* A tile's sums, over its background, to sRGB. */
#include "render/kernel/sampler.h"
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

/* The pixels of a strip, on the pass's screen. */
struct spot {
    vf x, y;
};

INLINE v3 sight_at(const struct lens *lens, struct spot spot)
{
    return (v3){ spot.x * lens->ray_step[0] + lens->ray_origin[0],
                 spot.y * lens->ray_step[1] + lens->ray_origin[1], splat(-1) };
}

static v3 picture_at(const struct texture *picture, struct rect viewport, struct spot spot)
{
    const float width = (float)picture->width, height = (float)picture->height;
    const float scale = MIN(width / (float)(viewport.x1 - viewport.x0),
                            height / (float)(viewport.y1 - viewport.y0));
    const vf u = (spot.x + (float)(1 - viewport.x0 - viewport.x1) / 2) * (scale / width) + 0.5f;
    const vf v = (spot.y + (float)(1 - viewport.y0 - viewport.y1) / 2) * (scale / height) + 0.5f;
    const struct quad texel = sample_color(picture, u, v, level_of_detail(splat(scale * scale)));
    return xyz(texel);
}

static v3 sky_at(const struct pass *pass, struct spot spot)
{
    const struct scene *scene = pass->scene;
    const struct lighting *lighting = &pass->lighting;
    const struct environment *sky = &scene->environments.items[scene->background.environment];
    v3 sight = sight_at(&pass->lens, spot);
    if (!pass->lens.perspective) {
        /* Parallel rays would all see one spot of it. */
        const struct rect all = pass->lens.viewport;
        const float scale = 0.8f / (float)(all.y1 - all.y0);
        sight.x = (spot.x - (float)(all.x0 + all.x1) / 2) * scale;
        sight.y = ((float)(all.y0 + all.y1) / 2 - spot.y) * scale;
    }
    const bool lights_scene = sky == lighting->environment;
    return sample_surroundings(
        sharpest_texture(sky),
        v3_rotate(lights_scene ? lighting->to_environment : lighting->to_world, sight), isplat(0));
}

INLINE v3 background_at(const struct pass *pass, struct spot spot)
{
    const struct background *background = &pass->scene->background;
    const struct rect viewport = pass->lens.viewport;
    if (background->kind == BACKGROUND_PICTURE && background->picture)
        return picture_at(background->picture, viewport, spot);
    if (background->kind == BACKGROUND_ENVIRONMENT && background->environment != NONE)
        return sky_at(pass, spot);
    if (background->kind != BACKGROUND_GRADIENT)
        return v3_saturate(v3_color(background->color));
    const vf down = (spot.y + 0.5f - (float)viewport.y0) * (1 / (float)(viewport.y1 - viewport.y0));
    return v3_mix(v3_saturate(v3_color(background->color)),
                  v3_saturate(v3_color(background->second)), saturate(down));
}

INLINE vf ground_shade(const struct pass *pass, struct spot spot)
{
    const struct ground_shadow *ground = &pass->lighting.ground;
    const struct lens *lens = &pass->lens;
    v3 from = v3_all(splat(0)), along = sight_at(lens, spot);
    if (!lens->perspective) {
        from = (v3){ along.x, along.y, splat(0) };
        along = (v3){ splat(-lens->oblique[0]), splat(-lens->oblique[1]), splat(-1) };
    }
    const vf fall = row_times_direction(ground->to_map[2], along);
    const vf distance = -row_times_point(ground->to_map[2], from) / fall;
    const v3 hit = v3_add_scaled(from, along, distance);
    const vf u = row_times_point(ground->to_map[0], hit),
             v = row_times_point(ground->to_map[1], hit);
    const mask seen = vless(fall, splat(0)) & vless(splat(0), distance) &
                      vless(vmax(vabs(u - 0.5f), vabs(v - 0.5f)), splat(0.5f));
    if (!mask_bits(seen))
        return splat(0);
    return only_where(seen, sample_color(ground->texture, u, v, isplat(0)).x * ground->darkness);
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

INLINE struct spot spot_of(const struct tile *tile, uint32_t strip)
{
    const vi pixel = lane_numbers() + (int32_t)(strip * LANES);
    return (struct spot){ to_float(pixel_x(pixel) + tile->x), to_float(pixel_y(pixel) + tile->y) };
}

/* A background as fractions of 65536, laid out as sums are. */
INLINE struct sums pack_background(v3 color)
{
    const v3 scaled = v3_scale(v3_saturate(color), splat(UINT16_MAX));
    return (struct sums){ (vh)(round_to_int(scaled.x) | round_to_int(scaled.y) << 16),
                          (vh)round_to_int(scaled.z) };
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

static vi encode_transparent(struct quad sums, vf open)
{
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
    int32_t drawn_from, drawn_to; /* the patches that have sums */
    vf dither;
};

/* Strips side by side make up whole vectors of their lines. */
INLINE void store_lines(struct canvas canvas, ptrdiff_t patch, const vi lines[STRIP_LINES])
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
    background->color =
        pack_background(background_at(row->tile->pass, spot_of(row->tile, row->first_strip)));
    const vi empty = encode_over((struct sums){ 0 }, background->color, row->dither);
    UNROLLED
    for (int i = 0; i < STRIP_LINES; i++)
        background->lines[i] = empty;
    transpose_quarters(background->lines);
}

static void encode_even_row(const struct row *row, const struct even_background *background)
{
    const struct canvas canvas = row->canvas;
    const struct sums *sums = &row->tile->sums[row->first_strip], color = background->color;
    const vf dither = row->dither;
    const ptrdiff_t from = row->drawn_from, to = row->drawn_to;
    for (ptrdiff_t x = 0; x < PATCHES_ACROSS; x += STRIP_LINES) {
        if (x < from || x >= to) {
            store_lines(canvas, x, background->lines);
            continue;
        }
        vi strips[STRIP_LINES];
        UNROLLED
        for (ptrdiff_t i = 0; i < STRIP_LINES; i++)
            strips[i] = encode_over(sums[(x + i) * PARTS], color, dither);
        transpose_quarters(strips);
        store_lines(canvas, x, strips);
    }
}

INLINE vi encode_any_strip(const struct row *row, ptrdiff_t x, bool on_ground, bool transparent)
{
    const struct tile *tile = row->tile;
    const uint32_t strip = row->first_strip + (uint32_t)x * PARTS;
    const bool drawn = x >= row->drawn_from && x < row->drawn_to;
    const struct sums sums = drawn ? tile->sums[strip] : (struct sums){ 0 };
    const vf open = at_least(FULL_WEIGHT - unpack_sums(sums).w, 0);
    vf light = splat(1);
    v3 background = { 0 };
    if (mask_bits(vless(splat(0), open))) {
        if (on_ground)
            light -= ground_shade(tile->pass, spot_of(tile, strip));
        if (!transparent)
            background = v3_saturate(background_at(tile->pass, spot_of(tile, strip)));
    }
    if (transparent)
        return encode_transparent(unpack_sums(sums), open * light);
    return encode_over(sums, pack_background(v3_scale(background, light)), row->dither);
}

static void encode_any_row(const struct row *row, bool on_ground, bool transparent)
{
    for (ptrdiff_t x = 0; x < PATCHES_ACROSS; x += STRIP_LINES) {
        vi strips[STRIP_LINES];
#pragma GCC unroll 1
        for (ptrdiff_t i = 0; i < STRIP_LINES; i++)
            strips[i] = encode_any_strip(row, x + i, on_ground, transparent);
        transpose_quarters(strips);
        store_lines(row->canvas, x, strips);
    }
}

void encode_tile(const struct tile *tile, bool transparent, struct canvas canvas)
{
    const struct ground_shadow *ground = &tile->pass->lighting.ground;
    const enum background_kind kind = tile->pass->scene->background.kind;
    const bool on_ground =
        ground->texture &&
        !rect_is_empty(rect_intersect(rect_shift(tile->area, tile->x, tile->y), ground->area));
    const bool even =
        !on_ground && !transparent && (kind == BACKGROUND_COLOR || kind == BACKGROUND_GRADIENT);
    const bool dithered = kind == BACKGROUND_GRADIENT || kind == BACKGROUND_ENVIRONMENT;
    const struct rect covered = summed_patches(tile);
    const struct rect patches = rect_in_cells(tile->area, PATCH_SIDE);
    struct even_background background = { 0 };
    for (int32_t y = patches.y0; y < patches.y1; y++)
        for (int32_t part = 0; part < PARTS; part++) {
            const uint32_t strip = (uint32_t)(y * PATCHES_ACROSS * PARTS + part);
            struct row row = { tile,       canvas,     strip,
                               covered.x0, covered.x0, dithered ? dither_at(strip) : splat(0) };
            row.canvas.pixels += (size_t)(y * PATCH_SIDE + part * STRIP_LINES) * canvas.pitch;
            if (y >= covered.y0 && y < covered.y1)
                row.drawn_to = covered.x1;
            if (even && (kind == BACKGROUND_GRADIENT || y == patches.y0))
                find_even_background(&background, &row);
            if (even)
                encode_even_row(&row, &background);
            else
                encode_any_row(&row, on_ground, transparent);
        }
}
