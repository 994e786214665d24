/* A tile's sums, over its background, to sRGB. */
#include "render/kernel/rows.h"
#include "render/kernel/srgb.h"

INLINE vi pack(v3 levels, vi alpha)
{
    return round_to_int(levels.z) | round_to_int(levels.y) << 8 | round_to_int(levels.x) << 16 |
           alpha << 24;
}

uint32_t encode_color(struct color color)
{
    return (uint32_t)pack(levels_of_floats(v3_color(color)), isplat(255))[0];
}

/* With the error of encoding them it stays under half a level, so black and white do not spill
 * over. */
INLINE vf dither_at(uint32_t strip)
{
    return (vload(dither_order + (size_t)(strip % PARTS) * LANES) - 7.5f) * (1.0f / 22);
}

/* The first sum stops at white. */
INLINE vh add_bias(vh light)
{
    return add_saturated(light, (vh){ 0 } + SRGB_BIAS) - (SRGB_BIAS - BIAS);
}

INLINE vi encode_opaque(struct sums sums, vf dither)
{
    const struct sums biased = { add_bias(sums.red_green), add_bias(sums.blue_alpha) };
    return pack(levels_of(xyz(unpack_sums(biased)), dither), isplat(255));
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

/* Strips side by side make up whole vectors of their lines. */
INLINE void store_lines(struct pixel_rows out, size_t patch, const vi lines[STRIP_LINES])
{
    UNROLLED
    for (size_t y = 0; y < STRIP_LINES; y++) {
        uint32_t *to = out.pixels + y * out.pitch + patch * PATCH_SIDE;
        if (out.is_streamed)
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

static void find_even_background(struct even_background *background, const struct strip_row *row,
                                 vf dither)
{
    background->color = background_color(row->tile, row->first_strip);
    const vi empty = encode_opaque(over((struct sums){ 0 }, background->color), dither);
    UNROLLED
    for (int i = 0; i < STRIP_LINES; i++)
        background->lines[i] = empty;
    transpose_quarters(background->lines);
}

INLINE void encode_even_row(const struct strip_row *row, struct pixel_rows out, vf dither,
                            const struct even_background *background, bool shaded)
{
    const struct sums *sums = &row->tile->sums[row->first_strip], color = background->color;
    const uint32_t busy = row->drawn | row->shaded;
    for (uint32_t x = 0; x < PATCHES_ACROSS; x += STRIP_LINES) {
        if (!(busy >> x & ((1 << STRIP_LINES) - 1))) {
            store_lines(out, x, background->lines);
            continue;
        }
        vi strips[STRIP_LINES];
        UNROLLED
        for (uint32_t i = 0; i < STRIP_LINES; i++)
            strips[i] = encode_opaque(
                shaded ? over(sums_at(row, x + i), darken(color, shade_at(row, x + i)))
                       : over(sums[(size_t)(x + i) * PARTS], color),
                dither);
        transpose_quarters(strips);
        store_lines(out, x, strips);
    }
}

static void encode_any_row(const struct strip_row *row, struct pixel_rows out, vf dither,
                           bool transparent)
{
    struct sums colors[PATCHES_ACROSS] = { 0 };
    EACH_BIT (x, transparent ? 0 : find_open(row))
        colors[x] =
            darken(background_color(row->tile, row->first_strip + x * PARTS), shade_at(row, x));
    for (uint32_t x = 0; x < PATCHES_ACROSS; x += STRIP_LINES) {
        vi strips[STRIP_LINES];
#pragma GCC unroll 1
        for (uint32_t i = 0; i < STRIP_LINES; i++)
            if (transparent)
                strips[i] = encode_transparent(sums_at(row, x + i), shade_at(row, x + i));
            else
                strips[i] = encode_opaque(over(sums_at(row, x + i), colors[x + i]), dither);
        transpose_quarters(strips);
        store_lines(out, x, strips);
    }
}

static bool is_dithered(const struct scene *scene)
{
    return scene->background.kind == BACKGROUND_GRADIENT ||
           scene->background.kind == BACKGROUND_ENVIRONMENT;
}

INLINE struct pixel_rows rows_from(struct pixel_rows out, int32_t line)
{
    out.pixels += (size_t)line * STRIP_LINES * out.pitch;
    return out;
}

void encode_tile(const struct tile *tile, bool transparent, struct pixel_rows out)
{
    const bool even = !transparent && background_is_even(tile->pass->scene);
    const bool dithered = is_dithered(tile->pass->scene);
    const struct rect patches = rect_in_cells(tile->area, PATCH_SIDE);
    struct even_background background = { 0 };
    struct strip_row row;
    for (int32_t line = patches.y0 * PARTS; line < patches.y1 * PARTS; line++) {
        row_begin(&row, tile, line);
        const vf dither = dithered ? dither_at(row.first_strip) : splat(0);
        if (even && (dithered || line == patches.y0 * PARTS))
            find_even_background(&background, &row, dither);

        if (!even)
            encode_any_row(&row, rows_from(out, line), dither, transparent);
        else if (row.shaded)
            encode_even_row(&row, rows_from(out, line), dither, &background, true);
        else
            encode_even_row(&row, rows_from(out, line), dither, &background, false);
    }
}

void encode_resolved(const struct tile *tile, const struct frame *frame, int32_t height,
                     struct pixel_rows out)
{
    const bool transparent = frame->buffer->format.alpha.bits;
    const bool dithered = is_dithered(frame->request->scene);
    for (int32_t line = 0; line < DIVIDE_UP(height, PATCH_SIDE) * PARTS; line++) {
        const struct sums *sums = &tile->sums[first_strip_of(line)];
        const vf dither = dithered ? dither_at(first_strip_of(line)) : splat(0);
        for (size_t x = 0; x < PATCHES_ACROSS; x += STRIP_LINES) {
            vi strips[STRIP_LINES];
            UNROLLED
            for (size_t i = 0; i < STRIP_LINES; i++)
                strips[i] = transparent ? encode_transparent(sums[(x + i) * PARTS], (vh){ 0 })
                                        : encode_opaque(sums[(x + i) * PARTS], dither);
            transpose_quarters(strips);
            store_lines(rows_from(out, line), x, strips);
        }
    }
}
