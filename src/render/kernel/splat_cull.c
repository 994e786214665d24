/* Walks down the levels of a cloud, a vector of groups at a time, and bins the coarsest groups that
 * look right. */
#include "render/kernel/splats.h"

struct splat_culler {
    struct pass *pass;
    struct bin_writer *writer;
    const struct splat_instance *instance;
};

struct group_box {
    v3 center, spread, extent;
};

struct projected_groups {
    vi low[2], high[2]; /* pixels */
    vf nearest;
    uint32_t visible, too_coarse;
};

INLINE v3 load_rows(const float rows[3][BOUNDS_GROUPS], uint32_t lane)
{
    return (v3){ vload(rows[0] + lane), vload(rows[1] + lane), vload(rows[2] + lane) };
}

/* How much row - slope * w changes between the centre of a box and its corners. */
INLINE vf change_across(const float row[3], const float w[3], vf slope, v3 half_sides)
{
    return vabs(row[0] - slope * w[0]) * half_sides.x + vabs(row[1] - slope * w[1]) * half_sides.y +
           vabs(row[2] - slope * w[2]) * half_sides.z;
}

/* Whether a box lies beyond a plane through the eye. */
INLINE mask is_beyond(const float row[4], const float w[4], float slope,
                      const struct group_box *box)
{
    const vf middle = row_times_point(row, box->center) - slope * row_times_point(w, box->center);
    return vless(change_across(row, w, splat(slope), box->extent), slope < 0 ? -middle : middle);
}

/* A footprint is no true projection: it is what the lens would do if it did everywhere what it does
 * at the splat's centre. So the box is projected in that way, and widened by as much as its splats'
 * own slopes differ from that of its middle. */
static struct projected_groups project(const struct splat_culler *culler,
                                       const struct group_box *box, vf grain)
{
    const struct splat_pass *splats = &culler->pass->splats;
    const struct rect window = culler->instance->window;
    const float(*rows)[4] = culler->instance->to_clip, *w_row = rows[3];
    const vf none = { 0 }, w = row_times_point(w_row, box->center);
    const vf w_extent = change_across(w_row, w_row, none, box->extent);
    const vf w_spread = change_across(w_row, w_row, none, box->spread);
    const vf z = row_times_point(rows[2], box->center);
    const vf z_spread = change_across(rows[2], w_row, none, box->spread);
    const mask whole = vless(z + z_spread, w - w_spread);
    const vf inverse = 1 / (w - w_spread);

    struct projected_groups seen = {
        .nearest = vselect(whole, (z + z_spread) * inverse * (1 + 0x1p-17f), splat(1)),
        .too_coarse = ~mask_bits(whole & vless(grain * inverse, splat(culler->instance->coarsest))),
    };
    mask visible = vless(z - z_spread, w + w_spread);
    const int32_t limits[2][2] = { { window.x0, window.x1 }, { window.y0, window.y1 } };
    UNROLLED
    for (int axis = 0; axis < 2; axis++) {
        const float steepest = splats->steepest[axis];
        const vf slope = row_times_point(rows[axis], box->center) / w;
        const vf slope_change = change_across(rows[axis], w_row, slope, box->spread) * inverse +
                                at_least(vabs(slope) - steepest, 0);
        const vf reach =
            (change_across(rows[axis], w_row, slope, box->extent) + slope_change * w_extent) *
            inverse;
        const vf half = vsqrt(reach * reach + SPLAT_RIM * SPLAT_BLUR) + 1;
        const vf middle = slope + splats->center[axis];
        const vf low = splat((float)limits[axis][0]), high = splat((float)limits[axis][1]);
        seen.low[axis] = round_to_int(vselect(whole, vmin(vmax(middle - half, low), high), low));
        seen.high[axis] = round_to_int(vselect(whole, vmax(vmin(middle + half, high), low), high));
        visible &= iless(seen.low[axis], seen.high[axis]) &
                   (mask) ~(is_beyond(rows[axis], w_row, steepest, box) |
                            is_beyond(rows[axis], w_row, -steepest, box));
    }
    seen.visible = mask_bits(visible);
    return seen;
}

static void bin_group(const struct splat_culler *culler, const struct splat_level *level,
                      uint32_t index, const struct projected_groups *seen, uint32_t lane)
{
    const struct splat_instance *instance = culler->instance;
    struct splat_pass *splats = &culler->pass->splats;
    const uint32_t serial = instance->first_serial + level->first_group + index;
    const struct rect area = { seen->low[0][lane], seen->low[1][lane], seen->high[0][lane],
                               seen->high[1][lane] };
    splats->binned.items[serial] = (struct binned_group){
        .group = splat_group_at(instance->cloud, level, index),
        .x0 = (int16_t)area.x0,
        .y0 = (int16_t)area.y0,
        .x1 = (int16_t)area.x1,
        .y1 = (int16_t)area.y1,
        .instance = (uint32_t)(instance - splats->instances.items),
        .harmonic_degree = level->harmonic_degree,
    };
    pass_bin(culler->pass, &splats->bins, culler->writer, area,
             sort_key(false, seen->nearest[lane], serial));
}

/* A bit for each of the four groups below each of these. */
static uint64_t children_of(uint32_t parents)
{
    uint64_t children = 0;
    EACH_BIT (bit, parents)
        children |= (uint64_t)15 << bit * SPLAT_BRANCHES;
    return children;
}

/* Of the wanted ones among BOUNDS_GROUPS groups. */
static void cull_groups(const struct splat_culler *culler, uint32_t depth, uint32_t first,
                        uint32_t wanted)
{
    const struct splat_level *level = &culler->instance->layout.levels[depth];
    if (!wanted || first >= level->group_count)
        return;
    const struct splat_bounds *bounds =
        &culler->instance->cloud->bounds[(level->first_group + first) / BOUNDS_GROUPS];
    wanted &= (1U << MIN(level->group_count - first, BOUNDS_GROUPS)) - 1;
    uint32_t opened = 0;
    for (uint32_t lane = 0; lane < BOUNDS_GROUPS; lane += LANES) {
        if (!(wanted >> lane & ALL_LANES))
            continue;
        const struct group_box box = { load_rows(bounds->center, lane),
                                       load_rows(bounds->spread, lane),
                                       load_rows(bounds->extent, lane) };
        const struct projected_groups seen = project(culler, &box, vload(bounds->grain + lane));
        const uint32_t visible = seen.visible & wanted >> lane;
        const uint32_t coarse = depth > 0 ? visible & seen.too_coarse : 0;
        EACH_BIT (i, visible & ~coarse)
            bin_group(culler, level, first + lane + i, &seen, i);
        opened |= coarse << lane;
    }
    first *= SPLAT_BRANCHES;
    for (uint64_t children = children_of(opened); children; children >>= BOUNDS_GROUPS) {
        cull_groups(culler, depth - 1, first, (uint16_t)children);
        first += BOUNDS_GROUPS;
    }
}

void splat_cull_task(void *data, uint32_t task, uint32_t worker)
{
    struct pass *pass = data;
    const struct splat_task *chosen = &pass->splats.tasks.items[task];
    const struct splat_culler culler = { pass, bins_writer(&pass->splats.bins, worker),
                                         &pass->splats.instances.items[chosen->instance] };
    cull_groups(&culler, SPLAT_LEVELS - 1, chosen->first_group, UINT16_MAX);
}
