/* Where splats meet the rest of the picture: the surfaces in their way, and what shows through. */
#include "render/kernel/rows.h"
#include "render/kernel/splats.h"
#include "render/kernel/srgb.h"

/* The depths of a strip's pixels. */
struct depth_range {
    vf near, far;
    vf near_share; /* of the samples, that lie nearer to the first than to the second */
};

INLINE struct depth_range find_depths(const struct sample_block *blocks,
                                      const struct sample_grid *grid, uint32_t strip)
{
    const vi offsets = sample_offsets(grid, strip_pixels(strip));
    if (grid->samples == 1) {
        const vf depth = *(const vf *)((const float *)blocks + offsets[0]);
        return (struct depth_range){ depth, depth, splat(1) };
    }
    vf samples[MAX_SAMPLES];
    for (int32_t i = 0; i < grid->samples; i += 4) {
        const struct quad four = gather_words((const float *)blocks + i, &offsets);
        memcpy(samples + i, &four, sizeof four);
    }
    struct depth_range range = { splat(0), splat(1) };
    for (int32_t i = 0; i < grid->samples; i++) {
        range.near = vmax(range.near, samples[i]);
        range.far = vmin(range.far, samples[i]);
    }
    const vf middle = (range.near + range.far) / 2, share = splat(1.0f / (float)grid->samples);
    for (int32_t i = 0; i < grid->samples; i++)
        range.near_share += only_where(vless(middle, samples[i]), share);
    return range;
}

INLINE struct sums choose_sums(mask first, struct sums a, struct sums b)
{
    return (struct sums){ (vh)iselect(first, (vi)a.red_green, (vi)b.red_green),
                          (vh)iselect(first, (vi)a.blue_alpha, (vi)b.blue_alpha) };
}

INLINE vi coverage_of(struct sums sums)
{
    return (vi)((vu)sums.blue_alpha >> 16);
}

/* Only the mean colour of a pixel's opaque samples is known, so both surfaces get that. */
static struct depth_range part_surfaces(struct sums *near_sums, struct tile *tile, uint32_t strip)
{
    const struct worklist *list = &tile->worker->worklist;
    const struct sample_grid *grid = &tile->pass->grid;
    const struct sums sums = tile->sums[strip], layers = *near_sums;
    struct depth_range range = find_depths(tile->blocks, grid, strip);
    const vh rest = both_halves(round_to_int((1 - range.near_share) * UINT16_MAX));
    *near_sums = choose_sums(vless(splat(0), range.far), darken(sums, rest), sums);
    if (list->opaque_count == list->keys.count)
        return range;
    const mask layered = iless(isplat(0), coverage_of(layers));
    if (mask_bits(layered)) {
        const vf nearest = find_depths(layer_blocks(tile, 0), grid, strip).near;
        range.near = vselect(layered, vmax(nearest, range.near), range.near);
        *near_sums = choose_sums(layered, layers, *near_sums);
    }
    return range;
}

INLINE uint32_t strip_in_block(uint32_t row, uint32_t column, uint32_t half, uint32_t part)
{
    return (row * PATCHES_ACROSS + 2 * column + half) * PARTS + part;
}

static void find_in_block(struct splat_canvas *canvas, struct tile *tile, uint32_t row,
                          uint32_t column)
{
    struct splat_obstacles *obstacles = &canvas->obstacles[row][column];
    vf nearest = splat(0), farthest = splat(1);
    for (uint32_t part = 0; part < PARTS; part++) {
        vi open[2];
        for (uint32_t half = 0; half < 2; half++) {
            const uint32_t strip = strip_in_block(row, column, half, part);
            const struct depth_range range = part_surfaces(&canvas->near_sums[strip], tile, strip);
            const vf cover = to_float(coverage_of(canvas->near_sums[strip])) * (1.0f / FULL_WEIGHT);
            obstacles->near[half][part] = range.near;
            obstacles->far[half][part] = range.far;
            nearest = vmax(nearest, range.near);
            farthest = vmin(farthest, range.far);
            open[half] = round_to_int(saturate(1 - cover) * (float)ALL_CLEAR);
        }
        obstacles->open[part] = (vh)join_halves(open[0], open[1]);
        obstacles->clear_at_near[part] = both_halves(isplat(ALL_CLEAR));
    }
    canvas->nearest[row][column] = ((vi)splat(-least_lane(-nearest)))[0];
    canvas->farthest[row][column] = ((vi)splat(least_lane(farthest)))[0];
}

void splat_find_obstacles(struct splat_canvas *canvas, struct tile *tile)
{
    for (uint32_t row = 0; row < SPLAT_ROWS; row++)
        EACH_BIT (column, canvas->live[row])
            find_in_block(canvas, tile, row, column);
}

/* One strip of a block. */
struct splat_strip {
    v3 color;
    vf clear, clear_at_near;
};

INLINE vf half_of(vh pair, uint32_t half, float unit)
{
    return to_float(choose_half((vi)pair, half_chooser(half))) * (1 / unit);
}

INLINE struct sums pack_sums(v3 light, vf coverage)
{
    return (struct sums){ (vh)(round_to_int(light.x) | round_to_int(light.y) << 16),
                          (vh)(round_to_int(light.z) | round_to_int(coverage) << 16) };
}

INLINE struct quad scale_quad(struct quad quad, vf factor)
{
    return (struct quad){ quad.x * factor, quad.y * factor, quad.z * factor, quad.w * factor };
}

/* Splats are blended over the sRGB of what shows through them. `white` is that of the sums. */
INLINE struct sums lay_over(const struct splat_strip *splats, struct sums near_sums,
                            struct sums all_sums, float white)
{
    const struct quad near = unpack_sums(near_sums), all = unpack_sums(all_sums);
    const vf extra = (splats->clear_at_near - splats->clear) * (1.0f / FULL_WEIGHT);
    const struct quad front = scale_quad(near, extra);
    const struct quad back = scale_quad(all, splats->clear * (1.0f / FULL_WEIGHT));
    const vf shown = front.w + back.w, alpha = saturate(1 - splats->clear + back.w);
    const v3 behind = v3_scale(v3_add(xyz(front), xyz(back)),
                               (float)FULL_WEIGHT / white / at_least(shown, 1e-6f));
    const v3 levels = v3_add_scaled(splats->color, levels_of_floats(behind), shown * (1.0f / 255));
    const v3 light = light_of_levels(v3_scale(levels, 1 / at_least(alpha, 1e-6f)));
    return pack_sums(v3_scale(light, alpha * white), alpha * (float)FULL_WEIGHT);
}

/* The little that an opaque block lets through is taken to be like the splats in front of it. */
INLINE struct splat_strip read_strip(const struct splat_canvas *canvas, uint32_t row,
                                     uint32_t patch, uint32_t part)
{
    const uint32_t column = patch / 2, half = patch % 2;
    const struct splat_block *block = &canvas->blocks[row][column];
    struct splat_strip strip = {
        .color = { half_of(block->color[0][part], half, SPLAT_WHITE),
                   half_of(block->color[1][part], half, SPLAT_WHITE),
                   half_of(block->color[2][part], half, SPLAT_WHITE) },
        .clear = half_of(block->clear[part], half, ALL_CLEAR),
    };
    strip.clear_at_near =
        canvas->has_obstacles
            ? half_of(canvas->obstacles[row][column].clear_at_near[part], half, ALL_CLEAR)
            : strip.clear;
    if (canvas->opaque[row] >> column & 1) {
        strip.color = v3_add_scaled(strip.color, strip.color, strip.clear);
        strip.clear_at_near -= strip.clear;
        strip.clear = splat(0);
    }
    return strip;
}

static void compose_line(struct tile *tile, const struct splat_canvas *canvas, int32_t line,
                         bool transparent)
{
    const uint32_t row = (uint32_t)line / PARTS, part = (uint32_t)line % PARTS;
    const float white = (float)(FULL_WEIGHT >> plate_headroom_bits(tile->shader.plate));
    const uint32_t solid = canvas->has_obstacles ? 0 : canvas->opaque[row];
    struct strip_row under = { .first_strip = first_strip_of(line) };
    if (canvas->begun[row] & ~solid)
        row_begin(&under, tile, line);
    for (uint32_t patch = 0; patch < PATCHES_ACROSS; patch++) {
        if (!(canvas->begun[row] >> patch / 2 & 1))
            continue;
        const uint32_t strip = under.first_strip + patch * PARTS;
        const struct splat_strip splats = read_strip(canvas, row, patch, part);
        struct sums *sums = &tile->sums[strip];
        if (solid >> patch / 2 & 1) {
            *sums = pack_sums(v3_scale(light_of_levels(splats.color), splat(white)),
                              splat(FULL_WEIGHT));
            continue;
        }
        const struct sums all = transparent
                                    ? *sums
                                    : fully_covered(over(*sums, darken(film_background(tile, strip),
                                                                       shade_at(&under, patch))));
        const struct sums near = canvas->has_obstacles ? canvas->near_sums[strip] : all;
        *sums = choose_sums(vless(splats.clear, splat(1 - 0.5f / ALL_CLEAR)),
                            lay_over(&splats, near, all, white), *sums);
    }
}

void splat_compose(struct tile *tile, const struct splat_canvas *canvas, bool transparent)
{
    for (int32_t line = 0; line < SPLAT_ROWS * PARTS; line++)
        if (canvas->begun[line / PARTS])
            compose_line(tile, canvas, line, transparent);
}
