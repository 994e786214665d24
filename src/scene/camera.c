/* Fitting rests on one question: how far does the scene reach from the target along a vector w?
 * A point p is inside a side of the frustum if the eye is at least dot(p, back + side / slope)
 * away, so each side gives one w, and the eye goes to the farthest of the four answers. */
#include "scene/camera.h"

#include "scene/exhibit.h"
#include "scene/rig.h"

/* The share of the viewport that a fitted scene may fill. */
static const double FILL = 0.92;
/* From more than 45 degrees up, a target that slid far enough would be well outside the model. */
static const double STEEPEST_BALANCED_COSINE = 0.7;

struct fit {
    const struct scene *scene;
    struct box box;
    struct vec3 target, axis; /* the axis is the unit vector that the camera circles */
    bool circles;
    struct vec3 sides[2], back; /* right, up and towards the eye */
    bool is_part;               /* the box holds only some of the scene */
    double room[2];             /* the shares of the picture's width and height that it may use */
};

static double box_diagonal(struct box box)
{
    return box_is_empty(box) ? 0 : vec3_length(vec3_sub(box.high, box.low));
}

/* An empty scene, or one that is a single point, is framed as if it were a unit wide. */
static struct box framed_box(struct box box)
{
    if (box_diagonal(box) > 0)
        return box;
    const struct vec3 center = box_is_empty(box) ? (struct vec3){ 0 } : box.low;
    const struct vec3 half = { 0.5, 0.5, 0.5 };
    return (struct box){ vec3_sub(center, half), vec3_add(center, half) };
}

static double distance_from_axis(struct vec3 v, struct vec3 axis)
{
    return vec3_length(vec3_cross(v, axis));
}

static double reach_of_corners(const struct fit *fit, struct vec3 w)
{
    double reach = -INFINITY;
    for (int i = 0; i < 8; i++) {
        const struct vec3 p = vec3_sub(box_corner(fit->box, i), fit->target);
        const double circling = vec3_dot(p, fit->axis) * vec3_dot(w, fit->axis) +
                                distance_from_axis(p, fit->axis) * distance_from_axis(w, fit->axis);
        reach = fmax(reach, fit->circles ? circling : vec3_dot(p, w));
    }
    return reach;
}

static double reach_of_bands(const struct fit *fit, struct vec3 w)
{
    const struct vec3 y = { 0, 1, 0 }, offset = vec3_sub(box_center(fit->box), fit->target);
    const double band = (fit->box.high.y - fit->box.low.y) / FRAMING_BANDS;
    const double bottom = fit->box.low.y - fit->target.y + (w.y > 0 ? band : 0);
    const double outwards = distance_from_axis(w, y), aside = distance_from_axis(offset, y);
    double reach = -INFINITY;
    for (int i = 0; i < FRAMING_BANDS; i++) {
        const double radius = fit->scene->rig->radii[i];
        if (radius >= 0)
            reach = MAX(reach, (bottom + i * band) * w.y + (radius + aside) * outwards);
    }
    return reach;
}

/* Both measures hold the whole scene, so the smaller does too. */
static double reach_along(const struct fit *fit, struct vec3 w)
{
    const bool measured = !fit->is_part && box_diagonal(fit->scene->bounds) > 0;
    const double reach = reach_of_corners(fit, w);
    if (!measured || (fit->circles && fabs(fit->axis.y) < 1 - 1e-9))
        return reach;
    return fmin(reach, reach_of_bands(fit, w));
}

/* How far one side of the picture lies from its axis, in halves of the picture's height. */
static double room_towards(const struct fit *fit, const struct view *view, int axis, int sign,
                           double aspect)
{
    return fmax(FILL * fit->room[axis] + 2 * sign * view->shift[axis], 0.1) *
           (axis == 0 ? aspect : 1);
}

/* The vector along which a side of the frustum holds the eye back. */
static struct vec3 side_vector(const struct fit *fit, const struct view *view, int axis, int sign,
                               double aspect)
{
    const double slope = tan(radians(view->fov) / 2) * room_towards(fit, view, axis, sign, aspect);
    return vec3_add(fit->back, vec3_scale(fit->sides[axis], sign / slope));
}

/* Seen from above, the near side of a model's foot reaches the bottom of the picture long before
 * anything reaches the top. This slides the target along the upright axis until both do. */
static struct vec3 balanced_target(const struct fit *fit, const struct view *view, double aspect)
{
    if (vec3_dot(fit->axis, fit->sides[1]) < STEEPEST_BALANCED_COSINE)
        return fit->target;
    const struct vec3 top = side_vector(fit, view, 1, 1, aspect);
    const struct vec3 bottom = side_vector(fit, view, 1, -1, aspect);
    const double rise = (reach_along(fit, top) - reach_along(fit, bottom)) /
                        vec3_dot(fit->axis, vec3_sub(top, bottom));
    return vec3_add(fit->target, vec3_scale(fit->axis, rise));
}

static double fit_distance(const struct fit *fit, const struct view *view, double aspect)
{
    const double size = box_diagonal(fit->box);
    if (view->projection == PROJECTION_ORTHOGRAPHIC)
        return 2 * size + vec3_length(vec3_sub(box_center(fit->box), fit->target));
    double distance = 0.05 * size + reach_along(fit, fit->back);
    for (int side = 0; side < 4; side++) {
        const int axis = side / 2, sign = side % 2 ? 1 : -1;
        distance = fmax(distance, reach_along(fit, side_vector(fit, view, axis, sign, aspect)));
    }
    return fmax(distance, 0.05 * size);
}

static double fit_height(const struct fit *fit, const struct view *view, double aspect)
{
    double half = 1e-3 * box_diagonal(fit->box);
    for (int side = 0; side < 4; side++) {
        const int axis = side / 2, sign = side % 2 ? 1 : -1;
        const struct vec3 w =
            vec3_sub(fit->sides[axis], vec3_scale(fit->back, view->oblique[axis]));
        half = fmax(half, reach_along(fit, vec3_scale(w, sign)) /
                              room_towards(fit, view, axis, sign, aspect));
    }
    return 2 * half;
}

static struct box subject_box(const struct scene *scene, const struct camera *camera)
{
    const bool is_part = camera->has_subject && camera->subject != NONE;
    return framed_box(is_part ? scene_node_bounds(scene, camera->subject) : scene->bounds);
}

static struct fit fit_from(struct vec3 from, const struct view *view, const struct scene *scene,
                           const struct camera *camera)
{
    const struct affine frame = affine_look_at(from, (struct vec3){ 0 }, view->up);
    const double(*rows)[4] = frame.m;
    return (struct fit){
        .scene = scene,
        .box = subject_box(scene, camera),
        .is_part = camera->has_subject && camera->subject != NONE,
        .target = view->target,
        .axis = vec3_normalize(view->up),
        .circles = camera->orbit != 0,
        .sides = { { rows[0][0], rows[0][1], rows[0][2] }, { rows[1][0], rows[1][1], rows[1][2] } },
        .back = { rows[2][0], rows[2][1], rows[2][2] },
        .room = { 1, 1 },
    };
}

static void fit_view(struct view *view, const struct scene *scene, const struct camera *camera,
                     double aspect)
{
    const bool has_eye = camera->given & CAMERA_EYE || camera->node != NONE;
    const bool needs_height =
        view->projection == PROJECTION_ORTHOGRAPHIC && !(camera->given & CAMERA_HEIGHT);
    if (has_eye && !needs_height)
        return;
    struct fit fit =
        fit_from(has_eye ? vec3_sub(view->eye, view->target) : camera->from, view, scene, camera);
    if (scene->frames_tightly && view->projection == PROJECTION_PERSPECTIVE &&
        !(camera->given & CAMERA_TARGET) && !camera->has_subject)
        view->target = fit.target = balanced_target(&fit, view, aspect);
    if (!has_eye)
        view->eye = vec3_add(view->target, vec3_scale(fit.back, fit_distance(&fit, view, aspect)));
    if (needs_height)
        view->height = fit_height(&fit, view, aspect);
}

/* The overlay lies on the whole screen, so it means nothing to one viewport of several. */
static struct clearing clearing_of(const struct scene *scene)
{
    return scene->exhibit && scene->viewports.count == 1 ? scene->exhibit->clearing
                                                         : (struct clearing){ 0 };
}

/* Shifts the target to the middle of the clearing, and backs away as far as the subject needs. */
static void keep_subject(struct view *view, const struct scene *scene, const struct camera *camera,
                         double aspect)
{
    const struct clearing clearing = clearing_of(scene);
    const double *covered = clearing.covered;
    const struct vec3 from = vec3_sub(view->eye, view->target);
    struct fit fit = fit_from(from, view, scene, camera);
    fit.room[0] = 1 - covered[0] - covered[2];
    fit.room[1] = 1 - covered[1] - covered[3];
    if (view->projection == PROJECTION_ORTHOGRAPHIC) {
        view->height = fmax(view->height, fit_height(&fit, view, aspect));
    } else {
        const double retreat = fmax(fit_distance(&fit, view, aspect) - vec3_length(from), 0);
        view->eye = vec3_add(view->eye, vec3_scale(fit.back, retreat));
        view->far += retreat;
    }
    view->shift[0] += (covered[2] - covered[0]) / 2;
    view->shift[1] += (covered[1] - covered[3]) / 2;
}

/* Unless told otherwise it sits at the node's origin and looks along its -z, as in glTF. */
static void ride_node(struct view *view, const struct camera *camera, const struct affine *world)
{
    const struct vec3 eye = camera->given & CAMERA_EYE ? camera->eye : (struct vec3){ 0 };
    const struct vec3 ahead = { eye.x, eye.y, eye.z - 1 };
    view->eye = affine_point(world, eye);
    view->target = affine_point(world, camera->given & CAMERA_TARGET ? camera->target : ahead);
    view->up = affine_direction(world, camera->up);
}

static void widen(struct view *view, double factor)
{
    view->fov = 2 * atan(factor * tan(radians(view->fov) / 2)) / radians(1);
    view->height *= factor;
}

void view_crop(struct view *view, const double middle[2], double share)
{
    widen(view, share);
    view->shift[0] = (view->shift[0] + middle[0] - 0.5) / share;
    view->shift[1] = (view->shift[1] + 0.5 - middle[1]) / share;
}

/* The same picture, in the lower part of the screen. */
static void lower(struct view *view, double share)
{
    if (share == 0)
        return;
    widen(view, 1 / (1 - share));
    view->shift[1] = view->shift[1] * (1 - share) + share / 2;
}

struct view camera_view(const struct scene *scene, const struct camera *camera,
                        double orbit_seconds, double aspect)
{
    struct view view = {
        .projection = camera->projection,
        .eye = camera->eye,
        .target = camera->target,
        .up = camera->up,
        .fov = camera->fov,
        .height = camera->height,
        .near = camera->near,
        .far = camera->far,
        .shift = { camera->shift[0], camera->shift[1] },
        .fit_near = !(camera->given & CAMERA_NEAR),
        .fit_far = !(camera->given & CAMERA_FAR),
    };
    if (view.projection == PROJECTION_ORTHOGRAPHIC)
        memcpy(view.oblique, camera->oblique, sizeof view.oblique);
    if (camera->aspect > aspect)
        widen(&view, camera->aspect / aspect);
    if (camera->node != NONE)
        ride_node(&view, camera, &scene->nodes.items[camera->node].world);
    else if (!(camera->given & CAMERA_TARGET))
        view.target = box_center(subject_box(scene, camera));
    fit_view(&view, scene, camera, aspect);
    if (camera->has_subject)
        keep_subject(&view, scene, camera, aspect);
    else
        lower(&view, clearing_of(scene).lowered);

    if (camera->orbit != 0) {
        const struct quat turn = quat_from_axis_angle(view.up, camera->orbit * orbit_seconds);
        view.eye = vec3_add(view.target, quat_rotate(turn, vec3_sub(view.eye, view.target)));
    }
    /* So that a change to a parallel projection keeps the target's size. */
    if (view.projection == PROJECTION_PERSPECTIVE)
        view.height = 2 * vec3_length(vec3_sub(view.eye, view.target)) * tan(radians(view.fov) / 2);
    view_fit_depth(&view, scene);
    return view;
}

void view_fit_depth(struct view *view, const struct scene *scene)
{
    const struct box box = framed_box(scene->reach);
    const struct affine frame = affine_look_at(view->eye, view->target, view->up);
    const struct box seen = box_transform(box, &frame);
    /* Shadows on the ground reach well beyond what casts them. */
    const double slack = box_diagonal(box) * (scene->settings.ground_shadow > 0 ? 0.75 : 0.01);
    const double far = view->fit_far ? fmax(slack - seen.low.z, slack) : view->far;
    if (view->fit_near) {
        const double focus = vec3_length(vec3_sub(view->eye, view->target));
        /* However far a scan's strays lie, the near plane stays before the subject. */
        const double nearest = focus > 0 ? fmin(1e-6 * far, focus / 4) : 1e-6 * far;
        const double least = CLAMP(0.02 * focus, nearest, 1e-3 * far);
        view->near = CLAMP(-seen.high.z - slack, least, 0.9 * far);
    }
    if (view->fit_far)
        view->far = fmax(far, 1.01 * view->near);
}

/* Half the picture's height, at this depth in front of the eye. */
static double half_height(const struct view *view, double depth)
{
    return view->projection == PROJECTION_ORTHOGRAPHIC ? view->height / 2
                                                       : depth * tan(radians(view->fov) / 2);
}

static double beyond_target(const struct view *view, double depth)
{
    return depth - vec3_length(vec3_sub(view->eye, view->target));
}

static struct vec3 unproject(const struct view *view, double aspect, const double position[2],
                             double depth)
{
    const double half = half_height(view, depth), beyond = beyond_target(view, depth);
    return (struct vec3){
        (2 * position[0] - 1 + 2 * view->shift[0]) * half * aspect - view->oblique[0] * beyond,
        (1 - 2 * position[1] + 2 * view->shift[1]) * half - view->oblique[1] * beyond,
        -depth,
    };
}

struct ray view_ray(const struct view *view, double aspect, const double position[2])
{
    const struct affine frame = affine_look_at(view->eye, view->target, view->up);
    struct affine to_world;
    if (!affine_invert(&frame, &to_world))
        return (struct ray){ view->eye, { 0, 0, -1 } };
    const struct vec3 start = unproject(view, aspect, position, 0);
    const struct vec3 step = vec3_sub(unproject(view, aspect, position, 1), start);
    return (struct ray){ vec3_add(view->eye, affine_direction(&to_world, start)),
                         affine_direction(&to_world, step) };
}

bool view_project(const struct view *view, double aspect, struct vec3 point, double position[2])
{
    const struct affine frame = affine_look_at(view->eye, view->target, view->up);
    const struct vec3 seen = affine_direction(&frame, vec3_sub(point, view->eye));
    const double depth = -seen.z;
    if (!(depth >= view->near))
        return false;
    const double half = half_height(view, depth), beyond = beyond_target(view, depth);
    position[0] = 0.5 + (seen.x + view->oblique[0] * beyond) / (2 * half * aspect) - view->shift[0];
    position[1] = 0.5 - (seen.y + view->oblique[1] * beyond) / (2 * half) + view->shift[1];
    return true;
}
