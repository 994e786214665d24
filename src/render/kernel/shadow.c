/* Soft shadows: four by four depth tests, weighted by a cubic B-spline. */
#include "render/kernel/optics.h"

enum { FILTER_SIDE = 4 };

/* In texels. Points are moved off their surface by more than the filter reaches along it. */
static const float NORMAL_OFFSET = 2.0f, LIGHT_OFFSET = 1.0f;

/* For the four texels from the one that a position rounds to. */
INLINE struct quad spline_weights(vf position)
{
    const vf t = position - to_float(round_to_int(position)) + 0.5f;
    const vf s = 1 - t, first = s * s * s * (1.0f / 6), last = t * t * t * (1.0f / 6);
    const vf second = 2.0f / 3 - t * t + 3 * last;
    return (struct quad){ first, second, 1 - first - second - last, last };
}

/* Where a vector of points falls on the map. */
struct shadow_lookup {
    vi offsets; /* of the first texel of their windows */
    vf x, y;    /* from the centre of the map's first texel, less a texel and a half */
    vf depth;
};

INLINE struct shadow_lookup find_lookup(const struct view_light *light, v3 position, v3 normal)
{
    const struct view_shadow *map = &light->shadow;
    const bool parallel = light->type == LIGHT_DIRECTIONAL;
    const vf texel = (parallel ? splat(1) : row_times_point(map->to_map[3], position)) * map->texel;
    const v3 p = v3_add_scaled(v3_add_scaled(position, normal, texel * NORMAL_OFFSET),
                               v3_splat(light->toward), texel * LIGHT_OFFSET);
    v3 seen = { row_times_point(map->to_map[0], p), row_times_point(map->to_map[1], p),
                row_times_point(map->to_map[2], p) };
    if (!parallel)
        seen = v3_scale(seen, 1 / row_times_point(map->to_map[3], p));
    const vf x = seen.x - 2, y = seen.y - 2;
    const vi column = round_to_int(x), row = round_to_int(y);
    const mask on_map = uless(column, isplat(map->side - 3)) & uless(row, isplat(map->side - 3));
    /* An empty texel has depth 0, and shades nothing however far away. */
    const vi offsets = dot_halves(join_halves(column, row), isplat(1 | map->pitch << 16));
    return (struct shadow_lookup){ (vi)only_where(on_map, (vf)offsets), only_where(on_map, x),
                                   only_where(on_map, y),
                                   vselect(on_map, at_least(seen.z, 0), splat(INFINITY)) };
}

/* Sixteen bits that rise with the depth: those of its float, from 2 to the -15 up. */
INLINE vi depth_rank(vf depth)
{
    const int32_t least = (127 - 15) << 23;
    return (imin(imax((vi)depth, isplat(least)), isplat(least + (UINT16_MAX << 11))) - least) >> 11;
}

INLINE vi widest_of_four(const int32_t *ranges, ptrdiff_t step)
{
    return (vi)hmax(hmax((vh)iload(ranges), (vh)iload(ranges + step)),
                    hmax((vh)iload(ranges + 2 * step), (vh)iload(ranges + 3 * step)));
}

/* A range is the rank of the nearest depth, and above it the complement of the farthest's: so one
 * maximum joins two. Windows that reach into the next tile, which may not be drawn yet, get the
 * widest range. */
void shadow_find_ranges(float *ranges, const float *depths, size_t pitch)
{
    int32_t rows[FILTER_SIDE][TILE_SIDE], columns[TILE_SIDE + LANES];
    memset(rows, 0xff, sizeof rows);
    istore(columns + TILE_SIDE, isplat(-1));
    for (size_t y = TILE_SIDE; y--;) {
        for (size_t x = 0; x < TILE_SIDE; x += LANES) {
            const vi rank = depth_rank(vload(depths + y * pitch + x));
            istore(rows[y % FILTER_SIDE] + x, rank | ~rank << 16);
            istore(columns + x, widest_of_four(rows[0] + x, TILE_SIDE));
        }
        for (size_t x = 0; x < TILE_SIDE; x += LANES)
            istore(ranges + y * pitch + x, widest_of_four(columns + x, 1));
    }
}

INLINE vf blocked_share(const struct view_shadow *map, const struct shadow_lookup *lookup)
{
    const struct quad across = spline_weights(lookup->x), down = spline_weights(lookup->y);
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

INLINE bool faces_light(const struct view_light *light, const struct shading_point *point)
{
    const v3 toward = light->type == LIGHT_DIRECTIONAL
                          ? v3_splat(light->toward)
                          : v3_sub(v3_splat(light->position), point->position);
    return mask_bits(vless(splat(0), v3_dot(point->normal, toward)));
}

/* Each loop lists the vectors that the next must look at, so none has a branch to mispredict, and
 * no load waits for the arithmetic that finds its address. */
void shadow_listed(struct shader *shader, const struct view_light *light)
{
    struct shadow_lookup lookups[BATCH];
    const struct view_shadow *map = &light->shadow;
    uint32_t *lit = shader->lit, facing = 0, doubtful[BATCH], doubts = 0;
    for (uint32_t k = 0, count = shader->lit_count; k < count; k++) {
        const uint32_t i = lit[facing] = lit[k];
        facing += shader->features & HAS_COAT || faces_light(light, &shader->points[i]);
    }
    for (uint32_t k = 0; k < facing; k++) {
        const v3 normal = shader->features & KEEPS_SMOOTH_NORMAL
                              ? v3_normalize_roughly(shader->extras[lit[k]].smooth_normal)
                              : shader->points[lit[k]].normal;
        lookups[k] = find_lookup(light, shader->points[lit[k]].position, normal);
        __builtin_prefetch(map->depths + map->side + lookups[k].offsets[0]);
    }
    /* One load shows most points to be in full light, or in none. */
    uint32_t reached = 0;
    for (uint32_t k = 0; k < facing; k++) {
        const vi range = (vi)gather_words(map->depths + map->side, &lookups[k].offsets).x;
        const vi rank = depth_rank(lookups[k].depth);
        const mask bright = iless(range & UINT16_MAX, rank) | iequal(rank, isplat(UINT16_MAX));
        const mask dark = iless(rank, (vi)(~(vu)range >> 16));
        const uint32_t i = lit[reached] = lit[k];
        shader->points[i].unshadowed = only_where(bright, splat(1));
        reached += mask_bits(dark) != ALL_LANES;
        doubtful[doubts] = i << 16 | k;
        doubts += mask_bits(bright | dark) != ALL_LANES;
    }
    for (uint32_t k = 0; k < doubts; k++)
        shader->points[doubtful[k] >> 16].unshadowed =
            at_least(1 - blocked_share(map, &lookups[doubtful[k] & UINT16_MAX]), 0);
    shader->lit_count = reached;
}

void shadow_batch(struct shader *shader, const struct view_light *light)
{
    for (uint32_t i = 0; i < BATCH; i++)
        shader->lit[i] = i;
    shader->lit_count = shader->count;
    shadow_listed(shader, light);
}
