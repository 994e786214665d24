/* Each part moves away from the middle in proportion to its own distance from it, so parts that lie
 * in a row keep their order and none passes through another's middle. */
#include <errno.h>

#include "scene/tools/steps.h"

static struct box own_box(const struct scene *scene, size_t node)
{
    const struct rig_node *state = &scene->rig->nodes.items[node];
    struct box box = BOX_EMPTY;
    for (uint32_t i = state->first_draw; i < state->first_draw + state->draw_count; i++)
        box = box_unite(
            box, box_transform(scene->draws.items[i].clusters->box, &scene->draws.items[i].world));
    return box;
}

/* In the world. A node with an empty box is no part, and goes where its parent does. */
struct flight {
    struct box box;
    struct vec3 move;
};

static void find_parts(const struct scene *scene, struct flight *flights)
{
    const struct explosion *explosion = &scene->tools->explosion;
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const bool is_part =
            explosion->parts.count == 0 && scene_node_is_within(scene, (int32_t)i, explosion->node);
        flights[i].box = is_part ? own_box(scene, i) : BOX_EMPTY;
    }
    for (size_t i = 0; i < explosion->parts.count; i++) {
        const struct exploded_part *part = &explosion->parts.items[i];
        if (!part->is_given)
            flights[part->node].box = scene_node_bounds(scene, part->node);
    }
}

/* A node that comes apart by itself may stand on something, so it rises as far as it would sink. */
static void spread_parts(const struct scene *scene, struct flight *flights)
{
    const struct explosion *explosion = &scene->tools->explosion;
    const struct box whole = scene_node_bounds(scene, explosion->node);
    double lift = 0;
    for (struct flight *flight = flights; flight < flights + scene->nodes.count; flight++) {
        if (box_is_empty(flight->box) || box_is_empty(whole))
            continue;
        flight->move =
            vec3_scale(vec3_sub(box_center(flight->box), box_center(whole)), explosion->distance);
        lift = fmax(lift, whole.low.y - flight->box.low.y - flight->move.y);
    }
    for (size_t i = 0; explosion->node != NONE && i < scene->nodes.count; i++)
        flights[i].move.y += lift;
}

static void find_own_moves(struct scene *scene, struct flight *flights)
{
    struct explosion *explosion = &scene->tools->explosion;
    for (size_t i = 0; i < scene->nodes.count; i++) {
        const int32_t parent = scene->nodes.items[i].parent;
        const struct vec3 carried = parent == NONE ? (struct vec3){ 0 } : flights[parent].move;
        const struct affine world = node_world(scene, parent);
        struct affine to_parent;
        if (box_is_empty(flights[i].box) || !affine_invert(&world, &to_parent)) {
            flights[i].move = carried;
            explosion->moves.items[i] = (struct vec3){ 0 };
        } else {
            explosion->moves.items[i] =
                affine_direction(&to_parent, vec3_sub(flights[i].move, carried));
        }
    }
    for (size_t i = 0; i < explosion->parts.count; i++) {
        const struct exploded_part *part = &explosion->parts.items[i];
        if (part->is_given)
            explosion->moves.items[part->node] = vec3_scale(part->move, explosion->distance);
    }
    explosion->moves.count = scene->nodes.count;
}

int explosion_prepare(struct scene *scene)
{
    struct flight *flights = calloc(scene->nodes.count + 1, sizeof *flights);
    const bool has_room =
        flights && ARRAY_RESERVE(&scene->tools->explosion.moves, scene->nodes.count);
    if (has_room) {
        find_parts(scene, flights);
        spread_parts(scene, flights);
        find_own_moves(scene, flights);
    }
    free(flights);
    return has_room ? 0 : -ENOMEM;
}

struct vec3 explosion_offset(const struct scene *scene, size_t node)
{
    const struct tools *tools = scene->tools;
    if (!tools || node >= tools->explosion.moves.count)
        return (struct vec3){ 0 };
    return vec3_scale(tools->explosion.moves.items[node],
                      tools->is_ready ? tools->state.amounts[TOOL_EXPLODE] : 1);
}

void explosion_move(const struct scene *scene, size_t node, struct affine *local)
{
    const struct vec3 offset = explosion_offset(scene, node);
    local->m[0][3] += offset.x;
    local->m[1][3] += offset.y;
    local->m[2][3] += offset.z;
}

void explosion_pose(struct scene *scene)
{
    const struct scene_extent *rest = scene->tools->explosion.extents, *full = rest + 1;
    const double amount = tool_amount(scene, TOOL_EXPLODE);
    if (box_is_empty(rest->bounds))
        return;
    scene->bounds = box_mix(rest->bounds, full->bounds, amount);
    for (int i = 0; i < FRAMING_BANDS; i++) {
        const double from = fmax(rest->radii[i], 0), to = fmax(full->radii[i], 0);
        scene->rig->radii[i] = amount > 0 ? from + (to - from) * amount : rest->radii[i];
    }
}
