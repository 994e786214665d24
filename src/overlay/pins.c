#include "overlay/pins.h"

#include "scene/tools/tools.h"

enum { MAX_PANES = 8 };

/* How far a pin may lie below its surface and still show, as a share of its distance. Pins are
 * typed with few digits, and curved surfaces are really facets. */
#define DEPTH_TOLERANCE 0.004

/* A viewport in pixels. */
struct pixel_viewport {
    struct view view;
    double x, y, width, height, aspect;
};

static struct pixel_viewport pixel_viewport_of(const struct overlay_frame *frame, size_t index)
{
    const struct scene *scene = frame->scene;
    const struct viewport *viewport = &scene->viewports.items[index];
    struct pixel_viewport window = { .x = viewport->x * frame->width,
                                     .y = viewport->y * frame->height,
                                     .width = viewport->width * frame->width,
                                     .height = viewport->height * frame->height };
    window.aspect = window.width / window.height;
    window.view = frame->views ? frame->views[index]
                               : camera_view(scene, &scene->cameras.items[viewport->camera],
                                             scene->time, window.aspect);
    return window;
}

static bool is_inside(const double position[2])
{
    return position[0] >= 0 && position[0] < 1 && position[1] >= 0 && position[1] < 1;
}

static bool is_clear(const struct scene *scene, const struct scene_hit *hit)
{
    const struct material *material = &scene->materials.items[hit->material];
    return material->alpha_mode == ALPHA_BLEND || material_refracts(material);
}

/* The first surface that is not clear, or else the first of all. */
static bool pick_through_glass(const struct scene *scene, struct ray ray, struct scene_hit *hit)
{
    if (!scene_pick(scene, ray, hit))
        return false;
    struct scene_hit next = *hit;
    double distance = hit->distance;
    for (int i = 0; i < MAX_PANES && is_clear(scene, &next); i++) {
        distance *= 1 + 1e-5;
        const struct vec3 beyond = vec3_add(ray.origin, vec3_scale(ray.direction, distance));
        if (!scene_pick(scene, (struct ray){ beyond, ray.direction }, &next))
            return true;
        distance += next.distance;
    }
    *hit = next;
    hit->distance = distance;
    return true;
}

static struct vec3 pin_position(const struct pin *pin, const struct scene *scene)
{
    if (pin->node == NONE)
        return pin->position;
    const struct affine *world = &scene->nodes.items[pin->node].world;
    const struct box box = pin->whole_part ? scene_node_bounds(scene, pin->node) : BOX_EMPTY;
    return box_is_empty(box) ? affine_point(world, pin->position) : box_center(box);
}

static bool is_shown(const struct scene *scene, int32_t node)
{
    while (node != NONE && scene->nodes.items[node].visible)
        node = scene->nodes.items[node].parent;
    return node == NONE;
}

struct pin_projection pin_project(const struct pin *pin, const struct overlay_frame *frame)
{
    const struct scene *scene = frame->scene;
    const struct pixel_viewport window = pixel_viewport_of(frame, 0);
    const struct vec3 point = pin_position(pin, scene);
    double position[2];
    if (!is_shown(scene, pin->node) || section_removes(scene, pin->node, point) ||
        !view_project(&window.view, window.aspect, point, position) || !is_inside(position))
        return (struct pin_projection){ 0 };

    const struct ray ray = view_ray(&window.view, window.aspect, position);
    const double distance = vec3_length(vec3_sub(point, ray.origin)) / vec3_length(ray.direction);
    struct scene_hit hit;
    const bool covered = pick_through_glass(scene, ray, &hit) && !is_clear(scene, &hit) &&
                         hit.distance < distance * (1 - DEPTH_TOLERANCE) &&
                         !(pin->whole_part && scene_node_is_within(scene, hit.node, pin->node));
    return (struct pin_projection){ true, covered,
                                    (int32_t)lround(window.x + position[0] * window.width),
                                    (int32_t)lround(window.y + position[1] * window.height) };
}

bool point_project(const struct overlay_frame *frame, struct vec3 point, double pixel[2])
{
    const struct pixel_viewport window = pixel_viewport_of(frame, 0);
    double position[2];
    if (!view_project(&window.view, window.aspect, point, position))
        return false;
    pixel[0] = window.x + position[0] * window.width;
    pixel[1] = window.y + position[1] * window.height;
    return isfinite(pixel[0] + pixel[1]);
}

bool pick_at(const struct overlay_frame *frame, double x, double y, struct scene_hit *hit)
{
    for (size_t i = frame->scene->viewports.count; i-- > 0;) {
        const struct pixel_viewport window = pixel_viewport_of(frame, i);
        const double position[2] = { (x - window.x) / window.width,
                                     (y - window.y) / window.height };
        if (is_inside(position))
            return pick_through_glass(frame->scene, view_ray(&window.view, window.aspect, position),
                                      hit);
    }
    return false;
}
