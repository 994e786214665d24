/* A ray through splats. Each counts once, where the ray passes through the thickest of it. */
#include <string.h>

#include "geometry/splat_cloud.h"

enum { MOST_CROSSINGS = 256 };

struct splat_probe {
    const struct splat_cloud *cloud;
    struct splat_layout layout;
    struct vec3 origin, direction;
    struct half_space cut;
    struct splat_crossing {
        double distance, opacity;
    } crossings[MOST_CROSSINGS + 1]; /* the nearest, in order */
    uint32_t count;
};

static double half_float(uint32_t pair, int half)
{
    const uint32_t bits = half ? pair & 0xffff0000 : pair << 16;
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* Into the space in which a splat is a ball of standard deviation 1. */
static struct vec3 whiten(const struct splat_group *group, uint32_t lane, struct vec3 v)
{
    double l[6];
    for (int i = 0; i < 6; i++)
        l[i] = half_float(group->shape[i / 2][lane], i % 2);
    const double x = v.x / l[0], y = (v.y - l[1] * x) / l[2];
    return (struct vec3){ x, y, (v.z - l[3] * x - l[4] * y) / l[5] };
}

static void probe_splat(struct splat_probe *probe, const struct splat_group *group, uint32_t lane)
{
    const struct vec3 center = { group->position[0][lane], group->position[1][lane],
                                 group->position[2][lane] };
    const struct vec3 from = whiten(group, lane, vec3_sub(probe->origin, center));
    const struct vec3 along = whiten(group, lane, probe->direction);
    const double distance = -vec3_dot(from, along) / vec3_dot(along, along);
    const struct vec3 nearest = vec3_add(from, vec3_scale(along, distance));
    const double opacity =
        pow(group->opacity[lane] / 255.0, 2) * exp(-vec3_dot(nearest, nearest) / 2);
    if (!(distance >= 0 && opacity >= 1 / 255.0) || half_space_holds(probe->cut, center))
        return;
    uint32_t at = probe->count;
    for (; at > 0 && probe->crossings[at - 1].distance > distance; at--)
        probe->crossings[at] = probe->crossings[at - 1];
    probe->crossings[at] = (struct splat_crossing){ distance, opacity };
    probe->count = MIN(probe->count + 1, MOST_CROSSINGS);
}

static void probe_groups(struct splat_probe *probe, uint32_t depth, uint32_t first, uint32_t count)
{
    const struct splat_level *level = &probe->layout.levels[depth];
    for (uint32_t i = first; i < MIN(first + count, level->group_count); i++) {
        if (!box_meets_ray(splat_group_box(probe->cloud, level->first_group + i), probe->origin,
                           probe->direction, INFINITY))
            continue;
        if (depth > 0)
            probe_groups(probe, depth - 1, i * SPLAT_BRANCHES, SPLAT_BRANCHES);
        for (uint32_t lane = 0; depth == 0 && lane < GROUP_SPLATS; lane++)
            probe_splat(probe, splat_group_at(probe->cloud, level, i), lane);
    }
}

double splat_cloud_trace(const struct splat_cloud *cloud, struct vec3 origin, struct vec3 direction,
                         struct half_space cut)
{
    struct splat_probe probe = { cloud, splat_cloud_layout(cloud), origin, direction, cut };
    probe_groups(&probe, SPLAT_LEVELS - 1, 0, UINT32_MAX);
    double clear = 1;
    for (uint32_t i = 0; i < probe.count; i++) {
        clear *= 1 - probe.crossings[i].opacity;
        if (clear <= 0.5)
            return probe.crossings[i].distance;
    }
    return INFINITY;
}
