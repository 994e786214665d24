/* Adds the blurred light of emitters to a tile's sums. The glow is so smooth that it is read only
 * at the corners of the patches. */
#include "render/kernel/blur.h"
#include "render/kernel/rows.h"

enum { CORNERS_ACROSS = PATCHES_ACROSS + 1, CORNERS = CORNERS_ACROSS * CORNERS_ACROSS };

/* Red, green and blue, in the units of the sums. */
struct glow_corners {
    float channels[3][ROUND_UP(CORNERS, LANES)];
};

static void read_corners(struct glow_corners *corners, const struct tile *tile,
                         const struct pyramid *glow)
{
    const float first = glow_first_level(&tile->pass->lens);
    const float gain = tile->pass->scene->settings.bloom / GLOW_OCTAVES *
                       (float)(1 << plate_headroom_bits(PLATE_GLOW));
    for (int32_t i = 0; i < CORNERS; i += LANES) {
        const vf number = to_float(lane_numbers() + i);
        const vf row = vfloor((number + 0.5f) * (1.0f / CORNERS_ACROSS));
        const struct film_place place = {
            (number - row * (float)CORNERS_ACROSS) * (float)PATCH_SIDE + (float)tile->x,
            row * (float)PATCH_SIDE + (float)tile->y,
        };
        struct quad sum = { 0 };
        for (uint32_t level = (uint32_t)first; level < glow->level_count; level++) {
            const float above = (float)level - first;
            const vf weight = saturate(splat(MIN(above + 1, GLOW_OCTAVES - above))) * gain;
            blur_add_level(&sum, glow, level, &place, &weight);
        }
        istore(corners->channels[0] + i, (vi)sum.x);
        istore(corners->channels[1] + i, (vi)sum.y);
        istore(corners->channels[2] + i, (vi)sum.z);
    }
}

INLINE vi glow_within(const float *corner, vf x, vf y)
{
    const vf top = mix(splat(corner[0]), splat(corner[1]), x);
    const vf bottom = mix(splat(corner[CORNERS_ACROSS]), splat(corner[CORNERS_ACROSS + 1]), x);
    return round_to_int(at_most(mix(top, bottom, y), FULL_WEIGHT));
}

/* The glow covers nothing, so the background still shows under it. */
static void add_to_patch(struct sums *sums, const struct glow_corners *corners, int32_t corner)
{
    UNROLLED
    for (uint32_t part = 0; part < PARTS; part++) {
        const vf x = to_float(pixel_x(strip_pixels(part))) * (1.0f / PATCH_SIDE);
        const vf y = to_float(pixel_y(strip_pixels(part))) * (1.0f / PATCH_SIDE);
        const vi red = glow_within(corners->channels[0] + corner, x, y);
        const vi green = glow_within(corners->channels[1] + corner, x, y);
        const vi blue = glow_within(corners->channels[2] + corner, x, y);
        sums[part].red_green = add_saturated(sums[part].red_green, (vh)join_halves(red, green));
        sums[part].blue_alpha = add_saturated(sums[part].blue_alpha, (vh)blue);
    }
}

void bloom_add(struct tile *tile, const struct pyramid *glow)
{
    if (!rect_contains(glow->levels->area, tile->x, tile->y))
        return;
    struct glow_corners corners;
    read_corners(&corners, tile, glow);
    const struct rect drawn = summed_patches(tile);
    tile->covered = rect_scale(rect_in_cells(tile->area, CELL_SIDE), CELL_SIDE);
    const struct rect patches = summed_patches(tile);
    for (int32_t y = patches.y0; y < patches.y1; y++)
        for (int32_t x = patches.x0; x < patches.x1; x++) {
            struct sums *sums = &tile->sums[(ptrdiff_t)(y * PATCHES_ACROSS + x) * PARTS];
            if (!rect_contains(drawn, x, y))
                memset(sums, 0, PARTS * sizeof *sums);
            add_to_patch(sums, &corners, y * CORNERS_ACROSS + x);
        }
}
