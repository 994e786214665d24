/* How much room the scene takes, measured on its vertices and throughout its motion: first its
 * bounds, and then its radius about their upright axis at each height, which is all that a camera
 * needs in order to hold it through a whole turn. Neither counts the strays of a scan. */
#include "geometry/detail.h"
#include "scene/rig.h"
#include "scene/strays.h"

enum { FEWEST_MOMENTS = 8, MOST_MOMENTS = 96 };

/* Vertices and nodes to visit in all the moments of one pass, as far as the limits above allow. */
static const double MOTION_BUDGET = 2e6;
/* A box this small, beside the whole scene, can stand in for what it holds. */
static const double SMALL_SHARE = 0.01;

struct measurement {
    /* Whether a box has to be opened, because what it holds may change the result. */
    bool (*must_open)(struct measurement *measure, struct box box);
    void (*take)(struct measurement *measure, struct vec3 point);
    struct box bounds;
    double *radii;
    const struct box *subjects; /* for each geometry, empty unless it has strays; may be NULL */
};

struct measurementd_draw {
    struct measurement *measure;
    const struct draw *draw;
    const struct box *subject; /* unless it is NULL, it holds the vertices that count */
};

static bool must_open_box(void *data, struct box box)
{
    const struct measurementd_draw *job = data;
    return (job->subject && !box_holds(*job->subject, box)) ||
           job->measure->must_open(job->measure, box_transform(box, &job->draw->world));
}

static void measure_clusters(void *data, uint32_t first, uint32_t count)
{
    const struct measurementd_draw *job = data;
    const struct clusters *clusters = job->draw->clusters;
    for (uint32_t i = first; i < first + count; i++) {
        if (!must_open_box(data, cluster_box(clusters, i)))
            continue;
        for (uint32_t k = 0; k < cluster_vertex_count(clusters, i); k++) {
            const struct vec3 own = cluster_position(clusters, i, k);
            const struct vec3 at = affine_point(&job->draw->world, own);
            if (isfinite(at.x + at.y + at.z) &&
                (!job->subject || box_holds(*job->subject, (struct box){ own, own })))
                job->measure->take(job->measure, at);
        }
    }
}

/* The coarsest level comes first. Its vertices lie within the mesh's hull, and leave few boxes to
 * open. */
static void measure_draw(struct measurement *measure, const struct draw *draw,
                         const struct box *subject)
{
    struct measurementd_draw job = { measure, draw, subject };
    if (!must_open_box(&job, subject ? *subject : draw->clusters->box))
        return;
    struct detail_query query = {
        .tolerance = INFINITY, .reaches = must_open_box, .take = measure_clusters, .data = &job
    };
    if (draw->clusters->coarse_count)
        detail_select(draw->clusters, &query);
    query.full = true;
    detail_select(draw->clusters, &query);
}

static bool may_widen_bounds(struct measurement *measure, struct box box)
{
    /* With slack for rounding, or a floor of equal instances would have every one opened. */
    const struct vec3 slack = vec3_scale(vec3_sub(box.high, box.low), 1e-6);
    const struct vec3 low = vec3_add(box.low, slack), high = vec3_sub(box.high, slack);
    const struct box *known = &measure->bounds;
    return low.x < known->low.x || low.y < known->low.y || low.z < known->low.z ||
           high.x > known->high.x || high.y > known->high.y || high.z > known->high.z;
}

static void widen_bounds(struct measurement *measure, struct vec3 point)
{
    measure->bounds = box_include(measure->bounds, point);
}

static int band_of(const struct measurement *measure, double y)
{
    const double band = FRAMING_BANDS * (y - measure->bounds.low.y) /
                        (measure->bounds.high.y - measure->bounds.low.y);
    return band > 0 ? (int)MIN(band, FRAMING_BANDS - 1) : 0;
}

static double radius_of(const struct measurement *measure, struct box box)
{
    const struct vec3 center = box_center(measure->bounds);
    const double x = MAX(box.high.x - center.x, center.x - box.low.x);
    const double z = MAX(box.high.z - center.z, center.z - box.low.z);
    return sqrt(x * x + z * z);
}

static void widen_band(struct measurement *measure, double y, double radius)
{
    double *known = &measure->radii[band_of(measure, y)];
    *known = MAX(radius, *known);
}

/* A camera sees only the convex hull, so the two ends of a box speak for all between them. */
static bool may_widen_radii(struct measurement *measure, struct box box)
{
    const double radius = radius_of(measure, box);
    const struct vec3 size = vec3_sub(box.high, box.low);
    const struct vec3 whole = vec3_sub(measure->bounds.high, measure->bounds.low);
    if (vec3_dot(size, size) < SMALL_SHARE * SMALL_SHARE * vec3_dot(whole, whole)) {
        widen_band(measure, box.low.y, radius);
        widen_band(measure, box.high.y, radius);
        return false;
    }
    return radius > measure->radii[band_of(measure, box.low.y)] ||
           radius > measure->radii[band_of(measure, box.high.y)];
}

static void widen_radii(struct measurement *measure, struct vec3 point)
{
    widen_band(measure, point.y, radius_of(measure, (struct box){ point, point }));
}

static bool draw_moves(const struct scene *scene, size_t draw)
{
    return scene->rig->draws.items[draw].deforms ||
           scene->rig->nodes.items[scene->draws.items[draw].node].moving;
}

/* The stretch of time in which every motion runs through at least once. */
struct cycle {
    double start, length;
    uint32_t moments;
};

static struct cycle find_cycle(const struct scene *scene)
{
    struct cycle cycle = { 0 };
    for (size_t i = 0; i < scene->clips.count; i++) {
        const struct clip *clip = &scene->clips.items[i];
        if (clip_is_running(clip, clip->start)) {
            cycle.start = fmax(cycle.start, clip->start);
            cycle.length = fmax(cycle.length, clip->duration / fabs(clip->speed));
        }
    }
    double cost = (double)(scene->rig->moving.count + scene->rig->active_tracks.count);
    for (size_t i = 0; i < scene->rig->moving.count; i++) {
        const struct motion *motion = &scene->nodes.items[scene->rig->moving.items[i]].motion;
        if (motion_spins(motion))
            cycle.length = fmax(cycle.length, 360 / fabs(motion->spin_speed));
        if (motion_sways(motion))
            cycle.length = fmax(cycle.length, motion->sway_period);
    }
    for (size_t i = 0; i < scene->draws.count; i++)
        cost += draw_moves(scene, i) ? scene->draws.items[i].clusters->vertex_count : 0;
    if (scene->rig->moving.count && cycle.length > 0)
        cycle.moments = (uint32_t)CLAMP(MOTION_BUDGET / cost, FEWEST_MOMENTS, MOST_MOMENTS);
    return cycle;
}

/* NULL when memory runs out, and strays then count as the rest does. */
static struct box *find_subjects(const struct scene *scene)
{
    struct box *subjects = calloc(scene->geometries.count + 1, sizeof *subjects);
    for (size_t i = 0; subjects && i < scene->geometries.count; i++) {
        const struct clusters *clusters = scene->geometries.items[i].clusters;
        if (!clusters || clusters->deforms || !strays_find(clusters, &subjects[i]))
            subjects[i] = BOX_EMPTY;
    }
    return subjects;
}

static const struct box *subject_of(const struct measurement *measure, const struct scene *scene,
                                    size_t draw)
{
    const int32_t geometry = scene->rig->draws.items[draw].geometry;
    return measure->subjects && !box_is_empty(measure->subjects[geometry])
               ? &measure->subjects[geometry]
               : NULL;
}

static void measure_pose(struct measurement *measure, const struct scene *scene, bool only_moving)
{
    for (size_t i = 0; i < scene->draws.count; i++) {
        const struct draw *draw = &scene->draws.items[i];
        if (scene->rig->nodes.items[draw->node].shown && !draw->is_edges && !draw->is_cap &&
            (!only_moving || draw_moves(scene, i)))
            measure_draw(measure, draw, subject_of(measure, scene, i));
    }
}

static void measure_motion(struct measurement *measure, struct scene *scene, struct pool *pool)
{
    scene_pose(scene, 0, pool);
    measure_pose(measure, scene, false);
    const struct cycle cycle = find_cycle(scene);
    for (uint32_t i = 0; i < cycle.moments; i++) {
        /* The cycle's very end, and then steps of the golden ratio, which no faster motion can
         * keep time with. */
        const double share = fmod(1 - 1e-9 + i * 0.6180339887498949, 1);
        scene_pose(scene, cycle.start + share * cycle.length, pool);
        measure_pose(measure, scene, true);
    }
}

void framing_measure(struct scene *scene, struct pool *pool)
{
    struct box *subjects = find_subjects(scene);
    struct measurement measure = { may_widen_bounds, widen_bounds, BOX_EMPTY, scene->rig->radii,
                                   subjects };
    measure_motion(&measure, scene, pool);
    scene->bounds = measure.bounds;

    for (int i = 0; i < FRAMING_BANDS; i++)
        measure.radii[i] = -1;
    measure.must_open = may_widen_radii;
    measure.take = widen_radii;
    if (!box_is_empty(scene->bounds))
        measure_motion(&measure, scene, pool);
    free(subjects);
}

struct box framing_measure_node(const struct scene *scene, int32_t node)
{
    struct measurement measure = { may_widen_bounds, widen_bounds, BOX_EMPTY };
    struct affine to_node;
    if (!affine_invert(&scene->nodes.items[node].world, &to_node))
        return BOX_EMPTY;
    for (size_t i = 0; i < scene->draws.count; i++) {
        struct draw draw = scene->draws.items[i];
        if (draw.is_edges || draw.is_cap || !scene_node_is_within(scene, draw.node, node))
            continue;
        struct box subject;
        const bool has_strays = !draw.clusters->deforms && strays_find(draw.clusters, &subject);
        draw.world = affine_multiply(&to_node, &draw.world);
        measure_draw(&measure, &draw, has_strays ? &subject : NULL);
    }
    return measure.bounds;
}

struct box scene_measure_draw(const struct draw *draw)
{
    struct measurement measure = { may_widen_bounds, widen_bounds, BOX_EMPTY };
    measure_draw(&measure, draw, NULL);
    return measure.bounds;
}

struct scene_census scene_take_census(const struct scene *scene)
{
    uint64_t counts[PRIMITIVE_TRIANGLES + 1] = { 0 };
    struct measurement measure = { may_widen_bounds, widen_bounds, BOX_EMPTY, NULL };
    for (size_t i = 0; i < scene->draws.count; i++) {
        const struct draw *draw = &scene->draws.items[i];
        if (draw->is_edges || draw->is_cap)
            continue;
        counts[draw->clusters->primitive] +=
            draw->clusters->splats.count ?: draw->clusters->primitive_count;
        measure_draw(&measure, draw, NULL);
    }
    return (struct scene_census){ counts[PRIMITIVE_TRIANGLES], counts[PRIMITIVE_LINES],
                                  counts[PRIMITIVE_POINTS], measure.bounds };
}
