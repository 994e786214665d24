/* Soft shadows: four by four depth tests, weighted by a cubic B-spline. */
#include "render/kernel/shade.h"

/* In texels. Points are moved off their surface by more than the filter reaches along it. */
static const float NORMAL_OFFSET = 2.0f, LIGHT_OFFSET = 1.0f;

INLINE struct quad spline_weights(vf t)
{
    const vf s = 1 - t, first = s * s * s * (1.0f / 6), last = t * t * t * (1.0f / 6);
    const vf second = 2.0f / 3 - t * t + 3 * last;
    return (struct quad){ first, second, 1 - first - second - last, last };
}

/* Where a vector of points falls on the map. */
struct shadow_lookup {
    vi offsets;
    vf across, down, depth;
    bool matters;
};

INLINE struct shadow_lookup find_lookup(const struct view_light *light, v3 position, v3 normal)
{
    const struct view_shadow *map = &light->shadow;
    const vf texel = row_times_point(map->to_map[3], position) * map->texel;
    const v3 p = v3_add_scaled(v3_add_scaled(position, normal, texel * NORMAL_OFFSET),
                               v3_splat(light->toward), texel * LIGHT_OFFSET);
    const vf scale = 1 / row_times_point(map->to_map[3], p);
    const vf x = row_times_point(map->to_map[0], p) * scale - 1.5f, left = vfloor(x);
    const vf y = row_times_point(map->to_map[1], p) * scale - 1.5f, top = vfloor(y);
    const vi column = round_to_int(left), row = round_to_int(top);
    const mask on_map = uless(column, isplat(map->side - 3)) & uless(row, isplat(map->side - 3));
    /* An empty texel has depth 0, and shades nothing however far away. */
    const vf depth = at_least(row_times_point(map->to_map[2], p) * scale, 0);
    return (struct shadow_lookup){ iselect(on_map, row * map->pitch + column, isplat(0)),
                                   only_where(on_map, x - left), only_where(on_map, y - top),
                                   vselect(on_map, depth, splat(INFINITY)), mask_bits(on_map) };
}

INLINE vf blocked_share(const struct view_shadow *map, const struct shadow_lookup *lookup)
{
    const struct quad across = spline_weights(lookup->across), down = spline_weights(lookup->down);
    const vf row_weights[] = { down.x, down.y, down.z, down.w }, depth = lookup->depth;
    vf blocked = { 0 };
    UNROLLED
    for (ptrdiff_t i = 0; i < 4; i++) {
        const struct quad casters = gather_words(map->depths + i * map->pitch, &lookup->offsets);
        blocked += row_weights[i] * ((only_where(vless(depth, casters.x), across.x) +
                                      only_where(vless(depth, casters.y), across.y)) +
                                     (only_where(vless(depth, casters.z), across.z) +
                                      only_where(vless(depth, casters.w), across.w)));
    }
    return blocked;
}

/* Two loops, so that no load waits for the arithmetic that finds its address. */
void shadow_batch(struct shader *shader, const struct view_light *light)
{
    struct shadow_lookup lookups[BATCH];
    const uint32_t count = shader->count;
    for (uint32_t i = 0; i < count; i++) {
        const v3 normal = shader->features & KEEPS_SMOOTH_NORMAL
                              ? v3_normalize(shader->extras[i].smooth_normal)
                              : shader->points[i].normal;
        lookups[i] = find_lookup(light, shader->points[i].position, normal);
    }
    for (uint32_t i = 0; i < count; i++)
        shader->points[i].unshadowed =
            lookups[i].matters ? at_least(1 - blocked_share(&light->shadow, &lookups[i]), 0)
                               : splat(1);
}
