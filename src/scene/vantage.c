/* Rays decide. A capture is a room if, seen from outside, walls stand all along its edge, and it
 * either has the shape and size of a room, or holds something that those walls would hide. A
 * hollow object has walls too, and neither. */
#include "scene/vantage.h"

#include "scene/rig.h"
#include "scene/splat_body.h"

enum { SPOKES = 24, RINGS = 6 };

/* Phones capture in metres, and no ceiling is lower. */
static const double LOWEST_ROOM = 2.1;
/* The capture's body makes up at least this much of the scene's width. */
static const double LEAST_SHARE = 0.8;

struct capture_view {
    const struct splat_cloud *cloud;
    struct affine to_capture;
    struct splat_body body; /* in world space */
    struct vec3 center, half;
};

static double trace(const struct capture_view *view, struct vec3 origin, struct vec3 direction)
{
    return splat_cloud_trace(view->cloud, affine_point(&view->to_capture, origin),
                             affine_direction(&view->to_capture, direction),
                             (struct half_space){ 0 });
}

/* Never along an axis, where made-up captures have their seams. */
static struct vec3 spoke(int index)
{
    const double angle = 2 * M_PI * (index + 0.5) / SPOKES;
    return (struct vec3){ cos(angle), 0, sin(angle) };
}

static int compare_doubles(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static struct box sample_bounds(const struct splat_body *body)
{
    struct box box = BOX_EMPTY;
    for (uint32_t i = 0; i < body->count; i++)
        box = box_include(box, vec3_from_floats(body->centers[i]));
    return box;
}

/* The samples are kept relative to the centre, since they are floats. */
static bool view_capture(const struct scene *scene, const struct draw *draw,
                         struct capture_view *view)
{
    struct splat_body *body = &view->body;
    view->cloud = &draw->clusters->splats;
    if (!affine_invert(&draw->world, &view->to_capture) || !splat_body_find(view->cloud, body))
        return false;
    const struct vec3 center = box_center(scene->bounds);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < body->count; i++) {
        const struct vec3 own = vec3_from_floats(body->centers[i]);
        if (box_holds(body->box, (struct box){ own, own }))
            vec3_to_floats(vec3_sub(affine_point(&draw->world, own), center),
                           body->centers[kept++]);
    }
    body->count = kept;
    const struct box box = sample_bounds(body);
    const struct vec3 whole = vec3_sub(scene->bounds.high, scene->bounds.low);
    const struct box around = box_transform(body->box, &draw->world);
    view->center = center;
    view->half = vec3_scale(vec3_sub(box.high, box.low), 0.5);
    return kept > 0 &&
           vec3_length(vec3_sub(around.high, around.low)) >= LEAST_SHARE * vec3_length(whole);
}

/* How far from the upright axis the outermost wall is, a share of the way from the middle to the
 * top; 0 if nothing stands near the edge. */
static double find_wall(const struct capture_view *view, struct vec3 outwards, double rise)
{
    const double edge = fmin(view->half.x / fabs(outwards.x), view->half.z / fabs(outwards.z));
    const double start = 1.2 * edge;
    struct vec3 origin = vec3_add(view->center, vec3_scale(outwards, start));
    origin.y += rise * view->half.y;
    const double wall = start - trace(view, origin, vec3_scale(outwards, -1));
    return wall > 0.45 * edge ? wall : 0;
}

static bool has_roof(const struct capture_view *view, double reach)
{
    int covered = 0;
    for (int i = 0; i < SPOKES; i += 2) {
        const struct vec3 origin = vec3_add(view->center, vec3_scale(spoke(i), reach));
        covered += trace(view, origin, (struct vec3){ 0, 1, 0 }) < 1.5 * view->half.y;
    }
    return covered > SPOKES / 4;
}

static bool has_contents(const struct capture_view *view, double wall)
{
    uint32_t inner = 0;
    for (uint32_t i = 0; i < view->body.count; i++) {
        const float *at = view->body.centers[i];
        inner += hypotf(at[0], at[2]) < 0.6 * wall && fabsf(at[1]) < 0.7 * view->half.y;
    }
    return inner > view->body.count / 10;
}

/* The level circle, short of the wall, that keeps furthest from all else. Gives that distance. */
static double find_clear_ring(const struct capture_view *view, double wall, double *radius)
{
    double best = -1;
    for (int ring = 0; ring < RINGS; ring++) {
        const double tried = wall * (0.5 + 0.06 * ring);
        double clearance = INFINITY;
        for (uint32_t i = 0; i < view->body.count; i++) {
            const float *at = view->body.centers[i];
            clearance = fmin(clearance, hypot(hypotf(at[0], at[2]) - tried, at[1]));
        }
        *radius = clearance > best ? tried : *radius;
        best = fmax(clearance, best);
    }
    return best;
}

static bool find_room(const struct capture_view *view, struct vantage *vantage)
{
    double walls[SPOKES];
    int count = 0, upright = 0;
    for (int i = 0; i < SPOKES; i++) {
        const double wall = walls[count] = find_wall(view, spoke(i), 0);
        count += wall > 0;
        upright += wall > 0 && fabs(find_wall(view, spoke(i), 0.6) - wall) < 0.12 * wall;
    }
    if (count < SPOKES * 2 / 3)
        return false;
    qsort(walls, (size_t)count, sizeof *walls, compare_doubles);
    const double nearest = walls[1], furthest = walls[count - 2], height = 2 * view->half.y;
    *vantage = (struct vantage){ .is_room = true, .target = view->center };
    const double clearance = find_clear_ring(view, nearest, &vantage->reach);
    const bool has_corners = furthest > 1.15 * nearest;
    const bool is_wide =
        2 * nearest > 1.1 * height || (2 * nearest > 0.9 * height && furthest > 0.8 * height);
    if (upright >= count / 2 && has_corners && is_wide && height >= LOWEST_ROOM)
        return true;
    return clearance > 0.1 * nearest && has_contents(view, nearest) &&
           has_roof(view, vantage->reach);
}

/* A floater or a branch may cross the eye's way, but not a quarter of it. */
static bool find_clearing(const struct capture_view *view, struct vec3 from,
                          struct vantage *vantage)
{
    double radius = 0, reaches[SPOKES];
    for (uint32_t i = 0; i < view->body.count; i++)
        radius = fmax(radius, vec3_length(vec3_from_floats(view->body.centers[i])));
    for (int i = 0; i < SPOKES; i++) {
        struct vec3 outwards = vec3_scale(spoke(i), hypot(from.x, from.z));
        outwards.y = from.y;
        const double start = 1.1 * radius;
        reaches[i] =
            start + trace(view, vec3_add(view->center, vec3_scale(outwards, start)), outwards);
    }
    qsort(reaches, SPOKES, sizeof *reaches, compare_doubles);
    *vantage = (struct vantage){ false, view->center, 0.8 * reaches[SPOKES / 4], radius };
    return isfinite(vantage->reach);
}

/* The one with the most splats. */
static const struct draw *find_capture(const struct scene *scene)
{
    const struct draw *best = NULL;
    for (size_t i = 0; i < scene->draws.count; i++) {
        const struct draw *draw = &scene->draws.items[i];
        if (draw->clusters->splats.count > (best ? best->clusters->splats.count : 0) &&
            scene->rig->nodes.items[draw->node].shown)
            best = draw;
    }
    return best;
}

bool vantage_find(const struct scene *scene, struct vec3 from, struct vantage *vantage)
{
    const struct draw *draw = find_capture(scene);
    struct capture_view view;
    return draw && view_capture(scene, draw, &view) &&
           (find_room(&view, vantage) || find_clearing(&view, from, vantage));
}

struct vantage vantage_inside(const struct scene *scene)
{
    const struct vec3 size = vec3_sub(scene->bounds.high, scene->bounds.low);
    return (struct vantage){ true, box_center(scene->bounds), fmin(size.x, size.z) / 4 };
}
