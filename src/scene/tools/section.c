/* Finds the section's plane. The renderer leaves out what lies beyond it, and caps.c fills the cut.
 */
#include "scene/tools/caps.h"
#include "scene/tools/steps.h"

/* In sizes of what is cut. Faces often lie at just the middle or the end, where rounding would keep
 * some of their samples. */
static const double NUDGE = 1e-4;

static struct vec3 perpendicular(struct vec3 normal)
{
    const struct vec3 up = { 0, 1, 0 }, ahead = { 0, 0, -1 };
    return vec3_cross(fabs(normal.y) < 0.9 ? up : ahead, normal);
}

/* False if there is nothing to cut. */
static bool find_plane(const struct scene *scene, struct cutting_plane *plane)
{
    const struct section *section = &scene->tools->section;
    const double amount = tool_amount(scene, TOOL_SECTION);
    if (amount == 0 || box_is_empty(section->boxes[0]))
        return false;
    const struct box box =
        box_mix(section->boxes[0], section->boxes[1], tool_amount(scene, TOOL_EXPLODE));
    const struct vec3 normal = vec3_normalize(scene->tools->state.normal);
    const struct vec3 sides = vec3_sub(box.high, box.low);
    const double depth =
        fabs(normal.x) * sides.x + fabs(normal.y) * sides.y + fabs(normal.z) * sides.z;
    const struct vec3 point = vec3_add(box_center(box), vec3_scale(normal, depth * (0.5 - amount)));

    const struct affine world = node_world(scene, section->node);
    const struct affine cofactors = affine_cofactors(&world);
    plane->size = vec3_length(
        affine_direction(&world, vec3_sub(section->boxes[0].high, section->boxes[0].low)));
    plane->normal = vec3_normalize(
        vec3_scale(affine_direction(&cofactors, normal), affine_determinant(&world)));
    plane->right = vec3_normalize(affine_direction(&world, perpendicular(normal)));
    plane->origin =
        vec3_sub(affine_point(&world, point), vec3_scale(plane->normal, NUDGE * plane->size));
    return plane->size > 0 && vec3_length(plane->normal) > 0;
}

int section_list_draws(struct scene *scene)
{
    return scene->tools && scene->tools->section.caps ? caps_list_draws(scene) : 0;
}

void section_pose(struct scene *scene, bool has_moved, struct pool *pool)
{
    const struct section *section = &scene->tools->section;
    struct cutting_plane plane;
    const bool cuts = find_plane(scene, &plane);
    if (!cuts && !scene->rig->touched)
        return;
    scene->cut = cuts ? (struct half_space){ plane.normal, vec3_dot(plane.normal, plane.origin) }
                      : (struct half_space){ 0 };
    for (size_t i = 0; scene->rig->touched && i < scene->draws.count; i++) {
        struct draw *draw = &scene->draws.items[i];
        draw->is_cut =
            cuts && !draw->is_cap && scene_node_is_within(scene, draw->node, section->node);
    }
    if (section->caps && has_moved)
        caps_pose(scene, cuts ? &plane : NULL, pool);
    if (section->caps && cuts)
        caps_paint(scene);
}

bool section_removes(const struct scene *scene, int32_t node, struct vec3 point)
{
    return half_space_holds(scene->cut, point) &&
           scene_node_is_within(scene, node, scene->tools->section.node);
}
