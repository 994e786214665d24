/* What lies behind the scene, for a row of strips: the background, and the shadow on the ground. */
#include "render/kernel/tile.h"

/* The pixels of a strip, on the pass's screen. */
struct screen_position {
    vf x, y;
};

INLINE struct screen_position position_of(const struct tile *tile, uint32_t strip)
{
    const vi pixel = strip_pixels(strip);
    return (struct screen_position){ to_float(pixel_x(pixel) + tile->x),
                                     to_float(pixel_y(pixel) + tile->y) };
}

INLINE v3 sight_at(const struct lens *lens, struct screen_position pixel)
{
    return (v3){ pixel.x * lens->ray_step[0] + lens->ray_origin[0],
                 pixel.y * lens->ray_step[1] + lens->ray_origin[1], splat(-1) };
}

static v3 picture_at(const struct texture *picture, struct rect viewport,
                     struct screen_position pixel)
{
    const float width = (float)picture->width, height = (float)picture->height;
    const float scale = MIN(width / (float)(viewport.x1 - viewport.x0),
                            height / (float)(viewport.y1 - viewport.y0));
    const vf u = (pixel.x + (float)(1 - viewport.x0 - viewport.x1) / 2) * (scale / width) + 0.5f;
    const vf v = (pixel.y + (float)(1 - viewport.y0 - viewport.y1) / 2) * (scale / height) + 0.5f;
    const vi detail = level_of_detail(splat(scale * scale));
    return xyz(sample_color(picture, find_footprint(picture, u, v, detail)));
}

static v3 sky_at(const struct pass *pass, struct screen_position pixel)
{
    const struct scene *scene = pass->scene;
    const struct lighting *lighting = &pass->lighting;
    const struct environment *sky = &scene->environments.items[scene->background.environment];
    v3 sight = sight_at(&pass->lens, pixel);
    if (!pass->lens.perspective) {
        /* Parallel rays would all see one spot of it. */
        const struct rect all = pass->lens.viewport;
        const float scale = 0.8f / (float)(all.y1 - all.y0);
        sight.x = (pixel.x - (float)(all.x0 + all.x1) / 2) * scale;
        sight.y = ((float)(all.y0 + all.y1) / 2 - pixel.y) * scale;
    }
    const bool lights_scene = sky == lighting->environment;
    const v3 direction =
        v3_rotate(lights_scene ? lighting->to_environment : lighting->to_world, sight);
    const struct texture *texture = sharpest_texture(sky);
    return radiance_of(sample_color(texture, footprint_towards(texture, direction, isplat(0))));
}

static v3 background_at(const struct pass *pass, struct screen_position pixel)
{
    const struct background *background = &pass->scene->background;
    const struct rect viewport = pass->lens.viewport;
    if (background->kind == BACKGROUND_PICTURE && background->picture)
        return picture_at(background->picture, viewport, pixel);
    if (background->kind == BACKGROUND_ENVIRONMENT && background->environment != NONE)
        return sky_at(pass, pixel);
    if (background->kind != BACKGROUND_GRADIENT)
        return v3_saturate(v3_color(background->color));
    const vf down =
        (pixel.y + 0.5f - (float)viewport.y0) * (1 / (float)(viewport.y1 - viewport.y0));
    return v3_mix(v3_saturate(v3_color(background->color)),
                  v3_saturate(v3_color(background->second)), saturate(down));
}

struct sums background_color(const struct tile *tile, uint32_t strip)
{
    const v3 color = v3_saturate(background_at(tile->pass, position_of(tile, strip)));
    const v3 scaled = v3_scale(color, splat(UINT16_MAX));
    return (struct sums){ (vh)(round_to_int(scaled.x) | round_to_int(scaled.y) << 16),
                          (vh)round_to_int(scaled.z) };
}

/* Rays that miss the ground go to the map's corner, which is clear. Returns whether any of them
 * meets its dark part. */
INLINE bool meet_ground(const struct pass *pass, struct screen_position pixel, struct footprint *at)
{
    const struct ground_shadow *ground = &pass->lighting.ground;
    const struct lens *lens = &pass->lens;
    v3 from = v3_all(splat(0)), along = sight_at(lens, pixel);
    if (!lens->perspective) {
        from = (v3){ along.x, along.y, splat(0) };
        along = (v3){ splat(-lens->oblique[0]), splat(-lens->oblique[1]), splat(-1) };
    }
    const vf fall = row_times_direction(ground->to_map[2], along);
    const vf distance = -row_times_point(ground->to_map[2], from) / fall;
    const v3 hit = v3_add_scaled(from, along, distance);
    const vf u = row_times_point(ground->to_map[0], hit);
    const vf v = row_times_point(ground->to_map[1], hit);
    const float *low = ground->dark_from, *high = ground->dark_to;
    const mask seen = vless(fall, splat(0)) & vless(splat(0), distance) & vless(splat(low[0]), u) &
                      vless(u, splat(high[0])) & vless(splat(low[1]), v) & vless(v, splat(high[1]));
    *at = (struct footprint){ only_where(seen, u), only_where(seen, v), isplat(0) };
    return mask_bits(seen);
}

uint32_t ground_shades(const struct tile *tile, uint32_t first_strip, uint32_t patches,
                       vh shades[restrict PATCHES_ACROSS])
{
    const struct ground_shadow *ground = &tile->pass->lighting.ground;
    struct footprint footprints[PATCHES_ACROSS];
    uint32_t shaded = 0;
    EACH_BIT (x, patches) {
        const struct screen_position pixel = position_of(tile, first_strip + x * PARTS);
        shaded |= (uint32_t)meet_ground(tile->pass, pixel, &footprints[x]) << x;
    }
    struct taps taps[PATCHES_ACROSS];
    EACH_BIT (x, shaded)
        taps[x] = find_taps(ground->texture, footprints[x], 0);
    const float scale = sum_scale(true) * ground->darkness * UINT16_MAX;
    EACH_BIT (x, shaded) {
        vh sums[2] = { 0 };
        add_single(sums, ground->texture->words, &taps[x], true);
        const vf shade = at_most(to_float((vi)sums[0] & 0xffff) * scale, UINT16_MAX);
        shades[x] = both_halves(round_to_int(shade));
    }
    return shaded;
}
