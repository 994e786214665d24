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

INLINE vf blocked_share(const struct lamp_shadow *map, vf x, vf y, vf depth)
{
    const vf left = vfloor(x - 1.5f), top = vfloor(y - 1.5f);
    const vi column = round_to_int(left), row = round_to_int(top);
    const mask on_map = uless(column, isplat(map->side - 3)) & uless(row, isplat(map->side - 3));
    if (!mask_bits(on_map))
        return splat(0);
    const vi offsets = iselect(on_map, row * map->pitch + column, isplat(0));
    const struct quad across = spline_weights(x - 1.5f - left),
                      down = spline_weights(y - 1.5f - top);
    const vf row_weights[] = { down.x, down.y, down.z, down.w };
    /* An empty texel has depth 0, and shades nothing however far away. */
    depth = at_least(depth, 0);
    vf blocked = { 0 };
    UNROLLED
    for (ptrdiff_t i = 0; i < 4; i++) {
        const struct quad casters = gather_words(map->depths + i * map->pitch, &offsets);
        blocked += row_weights[i] * (only_where(vless(depth, casters.x), across.x) +
                                     only_where(vless(depth, casters.y), across.y) +
                                     only_where(vless(depth, casters.z), across.z) +
                                     only_where(vless(depth, casters.w), across.w));
    }
    return only_where(on_map, blocked);
}

void shadow_batch(struct shader *shader, const struct lamp *lamp)
{
    const struct lamp_shadow *map = &lamp->shadow;
    for (uint32_t i = 0; i < shader->count; i++) {
        struct point *point = &shader->points[i];
        const v3 normal = shader->features & KEEPS_SMOOTH_NORMAL
                              ? v3_normalize(shader->extras[i].smooth_normal)
                              : point->normal;
        const vf texel = row_times_point(map->to_map[3], point->position) * map->texel;
        const v3 p = v3_add_scaled(v3_add_scaled(point->position, normal, texel * NORMAL_OFFSET),
                                   v3_splat(lamp->toward), texel * LIGHT_OFFSET);
        const vf scale = 1 / row_times_point(map->to_map[3], p);
        const vf blocked = blocked_share(map, row_times_point(map->to_map[0], p) * scale,
                                         row_times_point(map->to_map[1], p) * scale,
                                         row_times_point(map->to_map[2], p) * scale);
        point->unshadowed = at_least(1 - blocked, 0);
    }
}
