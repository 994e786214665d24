#include "kiosk/camera/rig.h"

#include "scene/transform.h"

static const double DEFAULT_ELEVATIONS[2] = { -89, 89 }, DEFAULT_DISTANCES[2] = { 0.1, 5 };
/* How near a walker comes to a wall, in seconds of walking. */
static const double ARMS_LENGTH = 0.15;

/* The eye's place around the target. */
struct bearing {
    struct vec3 up, level; /* unit vectors; `level` is at right angles to `up` */
    double elevation, distance;
};

static double degrees(double angle)
{
    return angle * (180 / M_PI);
}

static struct vec3 add_scaled(struct vec3 a, struct vec3 b, double factor)
{
    return vec3_add(a, vec3_scale(b, factor));
}

static struct vec3 screen_axis(const struct view *view, int axis)
{
    const struct affine look = affine_look_at(view->eye, view->target, view->up);
    return (struct vec3){ look.m[axis][0], look.m[axis][1], look.m[axis][2] };
}

static struct bearing bearing_of(const struct view *view)
{
    const struct vec3 offset = vec3_sub(view->eye, view->target), up = vec3_normalize(view->up);
    const struct vec3 level = vec3_normalize(vec3_cross(screen_axis(view, 0), up));
    return (struct bearing){ up, level,
                             degrees(atan2(vec3_dot(offset, up), vec3_dot(offset, level))),
                             vec3_length(offset) };
}

static struct vec3 offset_of(struct bearing bearing, double yaw)
{
    const struct vec3 level = quat_rotate(quat_from_axis_angle(bearing.up, yaw), bearing.level);
    const double elevation = radians(bearing.elevation);
    return add_scaled(vec3_scale(level, bearing.distance * cos(elevation)), bearing.up,
                      bearing.distance * sin(elevation));
}

static double yaw_towards(struct bearing bearing, struct vec3 direction)
{
    return degrees(atan2(vec3_dot(bearing.up, vec3_cross(bearing.level, direction)),
                         vec3_dot(bearing.level, direction)));
}

static const struct camera *camera_of(const struct camera_rig *rig,
                                      const struct camera_context *context)
{
    const struct scene *scene = context->scene;
    const bool own = rig->camera == NONE || (size_t)rig->camera >= scene->cameras.count;
    return &scene->cameras.items[own ? context->viewport->camera : rig->camera];
}

static struct view home_view(const struct camera_rig *rig, const struct camera_context *context)
{
    const double turned =
        rig->held ? rig->turntable : fmax(context->scene_time - rig->turntable, 0);
    return camera_view(context->scene, camera_of(rig, context), turned,
                       context->aspect * context->viewport->width / context->viewport->height);
}

/* How much of the world fills the viewport's height, at the target. */
static double visible_height(const struct view *view)
{
    if (view->projection == PROJECTION_ORTHOGRAPHIC)
        return view->height;
    return 2 * vec3_length(vec3_sub(view->eye, view->target)) * tan(radians(view->fov) / 2);
}

static struct view displaced(const struct camera_rig *rig, struct view view)
{
    struct bearing bearing = bearing_of(&view);
    bearing.elevation += rig->pitch;
    bearing.distance *= rig->distance;
    view.height = visible_height(&view) * rig->distance;
    view.target = vec3_add(view.target, rig->pan);
    view.eye = vec3_add(view.target, offset_of(bearing, rig->yaw));
    view.near *= fmin(rig->distance, 1);
    view.far *= fmax(rig->distance, 1);
    if (rig->other_projection) {
        const bool was_parallel = view.projection == PROJECTION_ORTHOGRAPHIC;
        view.projection = was_parallel ? PROJECTION_PERSPECTIVE : PROJECTION_ORTHOGRAPHIC;
        view.fov = degrees(2 * atan2(view.height / 2, bearing.distance));
        view.oblique[0] = view.oblique[1] = 0;
        view.fit_near = view.fit_far = true;
    }
    return view;
}

static double mix(double a, double b, double t)
{
    return a + (b - a) * t;
}

/* Goes round the target, not through it; a walker goes straight. */
static struct view blend(const struct view *from, struct view to, double t, bool straight)
{
    struct view start = *from;
    start.up = to.up;
    const struct bearing first = bearing_of(&start);
    struct bearing bearing = bearing_of(&to);
    const double yaw = yaw_towards(bearing, first.level) * (1 - t);
    bearing.elevation = mix(first.elevation, bearing.elevation, t);
    bearing.distance = mix(first.distance, bearing.distance, t);
    const struct vec3 offset = offset_of(bearing, yaw);
    to.height = mix(visible_height(from), visible_height(&to), t);
    to.target = straight ? vec3_sub(vec3_mix(from->eye, to.eye, t), offset)
                         : vec3_mix(from->target, to.target, t);
    to.eye = vec3_add(to.target, offset);
    to.up = vec3_mix(vec3_normalize(from->up), bearing.up, t);
    to.fov = mix(from->fov, to.fov, t);
    to.far = fmax(from->far, to.far);
    for (int axis = 0; axis < 2; axis++)
        to.shift[axis] = mix(from->shift[axis], to.shift[axis], t);
    return to;
}

static bool is_displaced(const struct camera_rig *rig)
{
    return rig->yaw != 0 || rig->pitch != 0 || rig->distance != 1 || vec3_length(rig->pan) > 0 ||
           rig->other_projection;
}

struct view camera_rig_view(const struct camera_rig *rig, const struct camera_context *context)
{
    struct view view = home_view(rig, context);
    const bool flying = camera_rig_is_flying(rig, context->now);
    if (is_displaced(rig))
        view = displaced(rig, view);
    if (flying) {
        const double t =
            fmax(context->now - rig->flight_start, 0) / (rig->flight_end - rig->flight_start);
        view = blend(&rig->flight_from, view, t * t * (3 - 2 * t), context->scene->walk);
    }
    if (flying || is_displaced(rig))
        view_fit_depth(&view, context->scene);
    return view;
}

bool camera_rig_is_flying(const struct camera_rig *rig, double now)
{
    return now < rig->flight_end;
}

bool camera_rig_is_turning(const struct camera_rig *rig, const struct camera_context *context)
{
    return !rig->held && camera_of(rig, context)->orbit != 0;
}

void camera_rig_hold(struct camera_rig *rig, double scene_time)
{
    if (!rig->held)
        rig->turntable = fmax(scene_time - rig->turntable, 0);
    rig->held = true;
}

void camera_rig_start_flight(struct camera_rig *rig, const struct view *from, double now,
                             double seconds)
{
    rig->flight_from = *from;
    rig->flight_start = now;
    rig->flight_end = now + seconds;
}

static bool is_given(const double range[2])
{
    return range[0] != 0 || range[1] != 0;
}

/* The range always includes `home`, so that the first touch never makes the camera jump. */
static double confine(double value, const double range[2], double home)
{
    return CLAMP(value, fmin(range[0], home), fmax(range[1], home));
}

static void turn(struct camera_rig *rig, const struct camera_limits *limits, double home_elevation,
                 double yaw, double pitch)
{
    const double *given = is_given(limits->elevation) ? limits->elevation : DEFAULT_ELEVATIONS;
    const double elevations[2] = { fmax(given[0], DEFAULT_ELEVATIONS[0]),
                                   fmin(given[1], DEFAULT_ELEVATIONS[1]) };
    rig->yaw = is_given(limits->azimuth) ? confine(yaw, limits->azimuth, 0) : remainder(yaw, 360);
    rig->pitch = confine(home_elevation + pitch, elevations, home_elevation) - home_elevation;
}

static double scene_size(const struct scene *scene)
{
    return box_is_empty(scene->bounds)
               ? 1
               : vec3_length(vec3_sub(scene->bounds.high, scene->bounds.low));
}

/* Files have no units, but people walk briskly at about one and a half times their height. */
static double walking_speed(const struct scene *scene, const struct view *home)
{
    const double size = scene_size(scene), height = fabs(home->eye.y - scene->bounds.low.y);
    return fmin(fmax(1.5 * height, size / 100), size / 3);
}

/* What is left of a level step after sliding along the walls in its way. */
static struct vec3 avoid_walls(const struct scene *scene, const struct view *view, struct vec3 step,
                               double clearance)
{
    const struct vec3 up = vec3_normalize(view->up);
    for (int wall = 0; wall < 2 && vec3_length(step) > 0; wall++) {
        const struct ray ray = { view->eye, vec3_normalize(step) };
        struct scene_hit hit;
        if (!scene_pick(scene, ray, &hit))
            return step;
        const struct vec3 normal =
            vec3_normalize(add_scaled(hit.normal, up, -vec3_dot(hit.normal, up)));
        const double gap = hit.distance * fabs(vec3_dot(ray.direction, normal));
        const double approach = vec3_dot(step, normal);
        if (gap - fabs(approach) > clearance)
            return step;
        step = add_scaled(step, normal, -approach);
    }
    return (struct vec3){ 0 };
}

/* Zooming and sliding, which a wheel or two fingers do, are steps too. */
static void walk(struct camera_rig *rig, const struct scene *scene, const struct view *home,
                 const struct camera_motion *motion)
{
    const struct view view = displaced(rig, *home);
    const double speed = walking_speed(scene, home);
    const double sideways = motion->walk[0] + 2 * motion->slide[0];
    const double forward = motion->walk[1] + 2 * (motion->slide[1] + motion->zoom);
    const struct vec3 step = add_scaled(vec3_scale(screen_axis(&view, 0), sideways * speed),
                                        bearing_of(&view).level, -forward * speed);
    rig->pan = vec3_add(rig->pan, avoid_walls(scene, &view, step, ARMS_LENGTH * speed));
}

static void slide(struct camera_rig *rig, const struct view *home, const double amount[2],
                  double reach)
{
    const struct view view = displaced(rig, *home);
    reach = fmax(reach, vec3_length(rig->pan));
    for (int axis = 0; axis < 2; axis++)
        rig->pan =
            add_scaled(rig->pan, screen_axis(&view, axis), amount[axis] * visible_height(&view));
    if (vec3_length(rig->pan) > reach)
        rig->pan = vec3_scale(vec3_normalize(rig->pan), reach);
}

void camera_rig_move(struct camera_rig *rig, const struct camera_context *context,
                     const struct camera_motion *motion, bool walking)
{
    camera_rig_hold(rig, context->scene_time);
    const struct camera_limits *limits = &camera_of(rig, context)->limits;
    const struct view home = home_view(rig, context);
    const struct vec3 eye_before = displaced(rig, home).eye;
    if (motion->yaw != 0 || motion->pitch != 0)
        turn(rig, limits, bearing_of(&home).elevation, rig->yaw + motion->yaw,
             rig->pitch + motion->pitch);
    if (walking) {
        rig->pan = vec3_add(rig->pan, vec3_sub(eye_before, displaced(rig, home).eye));
        walk(rig, context->scene, &home, motion);
        return;
    }
    rig->distance = confine(rig->distance * exp(-motion->zoom),
                            is_given(limits->distance) ? limits->distance : DEFAULT_DISTANCES, 1);
    if (!limits->no_pan)
        slide(rig, &home, motion->slide, scene_size(context->scene) / 2);
}

void camera_rig_look_from(struct camera_rig *rig, const struct camera_context *context,
                          enum standard_view side)
{
    static const struct {
        double yaw, elevation;
    } sides[] = { [VIEW_FRONT] = { 0, 0 },
                  [VIEW_RIGHT] = { 90, 0 },
                  [VIEW_TOP] = { 0, 90 },
                  [VIEW_ISOMETRIC] = { 45, 35.264 } };
    camera_rig_hold(rig, context->scene_time);
    const struct view home = home_view(rig, context);
    const struct bearing bearing = bearing_of(&home);
    const struct vec3 front =
        fabs(bearing.up.z) > 0.9 ? (struct vec3){ 0, -1, 0 } : (struct vec3){ 0, 0, 1 };
    turn(rig, &camera_of(rig, context)->limits, bearing.elevation,
         remainder(yaw_towards(bearing, front) + sides[side].yaw, 360),
         sides[side].elevation - bearing.elevation);
    rig->pan = (struct vec3){ 0 };
    rig->distance = 1;
}
