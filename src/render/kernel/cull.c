/* Culls a vector of clusters at a time, by cone and by frustum, and bins what is left. */
#include <float.h>

#include "render/kernel/tile.h"

/* Covers the rounding of a projected box against that of its vertices. */
static const float PIXEL_MARGIN = 0.125f, DEPTH_MARGIN = 1 + 0x1p-17f;

struct culler {
    struct pass *pass;
    struct bin_writer *writer;
    struct instance instance;
    struct rect window;
    float eye[4]; /* in the mesh's space; a direction in parallel projection */
    float cut[4]; /* likewise; positive on the side that is cut away */
    bool has_cones, is_cut, layered, may_merge;
    float apron; /* subpixels beyond its squares that a cloud darkens */
    uint32_t draw, program;
};

struct projected_boxes {
    vi x0, y0, x1, y1;
    vf nearest;
    uint32_t visible, needs_clipping, wide;
};

static uint32_t faces_away(const struct culler *culler, const struct cluster_bounds *bounds,
                           uint32_t lane, v3 center)
{
    const v3 axis = { vload(bounds->axis[0] + lane), vload(bounds->axis[1] + lane),
                      vload(bounds->axis[2] + lane) };
    const v3 sight = v3_sub(v3_scale(center, splat(culler->eye[3])), v3_splat(culler->eye));
    const v3 across = v3_cross(sight, axis);
    const vf least = v3_dot(sight, axis) * vload(bounds->cosine + lane) -
                     vsqrt(v3_dot(across, across)) * vload(bounds->sine + lane);
    return mask_bits(vless(vload(bounds->margin + lane) * culler->eye[3], least));
}

/* Returns the boxes that the section's plane passes through, and takes those beyond it from
 * `lanes`. */
static uint32_t meet_section(const struct culler *culler, v3 center, v3 extent, uint32_t *lanes)
{
    const float *cut = culler->cut;
    const vf height = row_times_point(cut, center);
    const vf reach = fabsf(cut[0]) * extent.x + fabsf(cut[1]) * extent.y + fabsf(cut[2]) * extent.z;
    *lanes &= ~mask_bits(vless(reach, height));
    return mask_bits(vless(-reach, height));
}

/* One coordinate of a box in clip space: its middle, and its change along each half side. */
struct clip_span {
    vf middle, x, y, z;
};

INLINE struct clip_span span_of(const float row[4], v3 center, v3 extent)
{
    return (struct clip_span){ row_times_point(row, center), row[0] * extent.x, row[1] * extent.y,
                               row[2] * extent.z };
}

INLINE struct clip_span span_add(struct clip_span a, struct clip_span b, vf factor)
{
    return (struct clip_span){ a.middle + b.middle * factor, a.x + b.x * factor, a.y + b.y * factor,
                               a.z + b.z * factor };
}

INLINE vf span_reach(struct clip_span span)
{
    return vabs(span.x) + vabs(span.y) + vabs(span.z);
}

INLINE vf span_corner(struct clip_span span, int corner)
{
    return span.middle + (corner & 1 ? span.x : -span.x) + (corner & 2 ? span.y : -span.y) +
           (corner & 4 ? span.z : -span.z);
}

/* Boxes that reach past the near plane have no useful outline, only sides that they are beyond. */
INLINE mask within_sides(struct clip_span axis, struct clip_span w, vf limit)
{
    const struct clip_span below = span_add(axis, w, limit), above = span_add(axis, w, -limit);
    return vless(-span_reach(below), below.middle) & vless(above.middle, span_reach(above));
}

/* The pixels whose samples lie between two subpixel positions, held within low and high. */
INLINE void pixel_range(const struct sample_grid *grid, vf from, vf to, int32_t center_subpixels,
                        const int32_t limits[2], vi *first, vi *end)
{
    const vf low = splat((float)limits[0]), high = splat((float)limits[1]);
    const vf start = (from + (float)(center_subpixels - grid->last)) * (1.0f / SUBPIXELS);
    const vf stop = (to + (float)(center_subpixels - grid->first)) * (1.0f / SUBPIXELS) + 1;
    *first = -round_to_int(vfloor(-vmin(vmax(start, low), high)));
    *end = round_to_int(vfloor(vmax(vmin(stop, high), low)));
}

/* In subpixels around a box. A cloud's points grow the most where it is nearest. */
INLINE vf find_margin(const struct culler *culler, struct clip_span w, const float *gaps)
{
    const struct instance *instance = &culler->instance;
    /* Squares at the ends of a slanted line reach further than its width. */
    if (!(culler->program & PROGRAM_PACKED))
        return splat(PIXEL_MARGIN * SUBPIXELS + instance->half_width * 1.5f);
    const vf grown = vload(gaps) * instance->growth / at_least(w.middle - span_reach(w), 1e-20f);
    return at_most(at_least(grown, instance->half_width), instance->widest) +
           (PIXEL_MARGIN * SUBPIXELS + culler->apron);
}

static struct projected_boxes project(const struct culler *culler, v3 center, v3 extent,
                                      const float *gaps)
{
    const struct lens *lens = &culler->pass->lens;
    const float(*rows)[4] = culler->instance.to_clip;
    const struct clip_span x = span_of(rows[0], center, extent),
                           y = span_of(rows[1], center, extent);
    const struct clip_span z = span_of(rows[2], center, extent),
                           w = span_of(rows[3], center, extent);

    v3 low = v3_all(splat(FLT_MAX)), high = v3_all(splat(-FLT_MAX));
    UNROLLED
    for (int corner = 0; corner < 8; corner++) {
        const v3 p = { span_corner(x, corner), span_corner(y, corner), span_corner(z, corner) };
        const v3 seen = v3_scale(p, 1 / span_corner(w, corner));
        low = (v3){ vmin(seen.x, low.x), vmin(seen.y, low.y), vmin(seen.z, low.z) };
        high = (v3){ vmax(seen.x, high.x), vmax(seen.y, high.y), vmax(seen.z, high.z) };
    }

    const vf margin = find_margin(culler, w, gaps);
    const struct rect all = lens->viewport, window = culler->window;
    const struct clip_span past_near = span_add(z, w, splat(-1 / DEPTH_MARGIN));
    const struct clip_span before_far = span_add(z, w, splat(-lens->far_depth));
    const mask whole = vless(past_near.middle, -span_reach(past_near));
    const mask inside = vless(past_near.middle, span_reach(past_near)) &
                        vless(-span_reach(before_far), before_far.middle) &
                        within_sides(x, w, (float)(all.x1 - all.x0) * SUBPIXELS / 2 + margin) &
                        within_sides(y, w, (float)(all.y1 - all.y0) * SUBPIXELS / 2 + margin);
    const vf everything = splat(FLT_MAX), guard = splat((GUARD_BAND - 1) * SUBPIXELS);

    struct projected_boxes out = { .nearest = vselect(whole, high.z * DEPTH_MARGIN, splat(1)) };
    pixel_range(&culler->pass->grid, vselect(whole, low.x - margin, -everything),
                vselect(whole, high.x + margin, everything), (all.x0 + all.x1) * SUBPIXELS / 2,
                (const int32_t[]){ window.x0, window.x1 }, &out.x0, &out.x1);
    pixel_range(&culler->pass->grid, vselect(whole, low.y - margin, -everything),
                vselect(whole, high.y + margin, everything), (all.y0 + all.y1) * SUBPIXELS / 2,
                (const int32_t[]){ window.y0, window.y1 }, &out.y0, &out.y1);
    out.visible = mask_bits(inside & iless(out.x0, out.x1) & iless(out.y0, out.y1));
    out.needs_clipping =
        ~mask_bits(whole & vless(vmax(vmax(-low.x, -low.y), vmax(high.x, high.y)), guard) &
                   vless(splat(lens->far_depth * DEPTH_MARGIN), low.z));
    const vf size = vmax(high.x - low.x, high.y - low.y) + 2 * margin;
    out.wide = out.needs_clipping | ~mask_bits(vless(size, splat(INT16_MAX)));
    return out;
}

static void bin_cluster(struct culler *culler, uint32_t serial, const struct binned_cluster *binned)
{
    struct pass *pass = culler->pass;
    pass->binned.items[serial] = *binned;
    pass_bin(pass, &pass->bins, culler->writer, binned_area(binned),
             sort_key(culler->layered, binned->nearest, serial));
}

INLINE void find_arrays(struct binned_cluster *binned, const struct clusters *clusters,
                        uint32_t index)
{
    if (binned->program & PROGRAM_PACKED) {
        binned->points = &clusters->points[index];
        binned->colors = clusters->point_colors ? &clusters->point_colors[index] : NULL;
    } else {
        const struct cluster_bounds *bounds = &clusters->bounds[index / CLUSTER_GROUP];
        binned->cluster = &clusters->items[index];
        binned->vertices = clusters->vertices + bounds->first_vertex[index % CLUSTER_GROUP];
    }
}

/* The run may start or end within the vector. */
static void cull_vector(struct culler *culler, const struct cluster_run *run, uint32_t first)
{
    const struct clusters *clusters = culler->instance.clusters;
    const struct cluster_bounds *bounds = &clusters->bounds[first / CLUSTER_GROUP];
    const uint32_t lane = first % CLUSTER_GROUP;
    const v3 center = { vload(bounds->center[0] + lane), vload(bounds->center[1] + lane),
                        vload(bounds->center[2] + lane) };
    const v3 extent = { vload(bounds->extent[0] + lane), vload(bounds->extent[1] + lane),
                        vload(bounds->extent[2] + lane) };
    uint32_t left = first_lanes(run->first + run->count - first) &
                    ~first_lanes(run->first - MIN(first, run->first));
    if (culler->has_cones)
        left &= ~faces_away(culler, bounds, lane, center);
    const uint32_t cut = culler->is_cut ? meet_section(culler, center, extent, &left) : 0;
    if (!left)
        return;
    const struct projected_boxes seen = project(culler, center, extent, bounds->gap + lane);
    for (left &= seen.visible; left; left &= left - 1) {
        const int i = __builtin_ctz(left);
        struct binned_cluster binned = {
            .x0 = (int16_t)seen.x0[i],
            .y0 = (int16_t)seen.y0[i],
            .x1 = (int16_t)seen.x1[i],
            .y1 = (int16_t)seen.y1[i],
            .draw = culler->draw,
            .program = culler->program,
            .nearest = seen.nearest[i],
            .needs_clipping = seen.needs_clipping >> i & 1,
            .is_cut = cut >> i & 1,
            .may_merge = culler->may_merge,
            .wide = seen.wide >> i & 1,
        };
        find_arrays(&binned, clusters, first + (uint32_t)i);
        bin_cluster(culler, run->first_serial + (first + (uint32_t)i - run->first), &binned);
    }
}

/* False if nothing of the draw can be seen. */
static bool begin_draw(struct culler *culler, uint32_t index)
{
    const struct pass *pass = culler->pass;
    const struct draw *draw = &pass->scene->draws.items[index];
    if (!draw->visible || (pass->depth_only && draw->is_edges))
        return false;
    culler->window = pass_window(pass, draw);
    if (rect_is_empty(culler->window))
        return false;
    const struct affine to_view = affine_multiply(&pass->lens.world_to_view, &draw->world);
    /* One with a tree has been through this already. */
    if (!draw->clusters->node_count && draw->clusters->count > 2 * CLUSTER_GROUP) {
        const struct rect area = lens_project_box(&pass->lens, &to_view, draw->clusters->box,
                                                  2 * pass_half_width(pass, draw));
        if (rect_is_empty(rect_intersect(area, culler->window)))
            return false;
    }
    pass_find_instance(pass, draw, &to_view, &culler->instance);
    /* A mesh of a few clusters is mostly closed within each, so its cones are not worth the eye. */
    culler->has_cones = culler->instance.front && draw->clusters->count > 3 &&
                        lens_find_eye(&pass->lens, &to_view, culler->eye);
    const struct material *material = &pass->scene->materials.items[draw->material];
    culler->layered = material->alpha_mode != ALPHA_OPAQUE ||
                      (material_refracts(material) && !pass_refracts(pass));
    culler->is_cut = draw->is_cut && pass_find_cut(pass, draw, culler->cut);
    culler->may_merge = pass->grid.samples > 1 && !draw_shows_triangles(pass->scene, draw);
    culler->draw = index;
    culler->program = program_of(draw);
    culler->apron = (float)(pass_eye_dome_reach(pass, culler->program) * SUBPIXELS);
    return true;
}

void cull_task(void *data, uint32_t task, uint32_t worker)
{
    struct pass *pass = data;
    const struct cluster_run *runs = pass->selection->runs.items;
    const uint32_t start = pass->selection->tasks.items[task];
    const uint32_t end = selection_task_end(pass->selection, task);
    struct culler culler = { .pass = pass, .writer = bins_writer(&pass->bins, worker) };
    bool seen = false;
    for (uint32_t i = start; i < end; i++) {
        const bool starts_draw = i == 0 || runs[i - 1].draw != runs[i].draw;
        if (starts_draw || i == start)
            seen = begin_draw(&culler, runs[i].draw);
        if (seen && starts_draw)
            pass->instances.items[runs[i].draw] = culler.instance;
        const uint32_t run_end = runs[i].first + runs[i].count;
        for (uint32_t first = runs[i].first / LANES * LANES; seen && first < run_end;
             first += LANES)
            cull_vector(&culler, &runs[i], first);
    }
}
