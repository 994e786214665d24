/* A frame visits only the nodes that move; all are visited after scene_touch. Both lists are in
 * order of depth, so that each level can be shared out among the workers. */
#include <errno.h>

#include "scene/adjustment.h"
#include "scene/tools/steps.h"

enum { NODES_PER_TASK = 256 };

struct pose_job {
    struct scene *scene;
    const uint32_t *nodes; /* the level in hand */
    size_t count;
    struct box boxes[POOL_MAX_WORKERS][2]; /* of what is still, and of what moves */
};

int pose_prepare(struct scene *scene)
{
    struct rig *rig = scene->rig;
    const size_t count = scene->nodes.count;
    uint32_t *starts = calloc(count + 1, sizeof *starts); /* of each depth, in the order */
    if (!starts || !ARRAY_RESERVE(&rig->nodes, count) || !ARRAY_RESERVE(&rig->order, count) ||
        !ARRAY_RESERVE(&rig->moving, count)) {
        free(starts);
        return -ENOMEM;
    }
    struct rig_node *states = rig->nodes.items;
    for (size_t i = 0; i < count; i++) {
        const int32_t parent = scene->nodes.items[i].parent;
        states[i] = (struct rig_node){ .depth = parent == NONE ? 0 : states[parent].depth + 1 };
        starts[states[i].depth + 1]++;
    }
    for (size_t depth = 1; depth < count; depth++)
        starts[depth] += starts[depth - 1];
    for (uint32_t i = 0; i < count; i++)
        rig->order.items[starts[states[i].depth]++] = i;
    rig->nodes.count = rig->order.count = count;
    free(starts);
    return 0;
}

bool motion_spins(const struct motion *motion)
{
    return motion->spin_speed != 0;
}

bool motion_sways(const struct motion *motion)
{
    return motion->sway_angle != 0 && motion->sway_period > 0;
}

static void find_what_moves(struct scene *scene)
{
    struct rig *rig = scene->rig;
    rig->spins = rig->has_waves = false;
    for (size_t i = 0; i < rig->nodes.count; i++) {
        const struct motion *motion = &scene->nodes.items[i].motion;
        rig->nodes.items[i].moving = motion_spins(motion) || motion_sways(motion);
        rig->spins |= rig->nodes.items[i].moving;
    }
    tracks_refresh(scene);
    rig->moving.count = 0;
    for (size_t i = 0; i < rig->order.count; i++) {
        const uint32_t node = rig->order.items[i];
        const int32_t parent = scene->nodes.items[node].parent;
        rig->nodes.items[node].moving |= parent != NONE && rig->nodes.items[parent].moving;
        if (rig->nodes.items[node].moving)
            rig->moving.items[rig->moving.count++] = node;
    }
    for (size_t i = 0; i < scene->materials.count; i++) {
        const struct waves *waves = &scene->materials.items[i].waves;
        rig->has_waves |= waves->height != 0 && waves->speed != 0;
    }
}

static struct affine local_matrix(const struct node *node, double seconds)
{
    const struct motion *motion = &node->motion;
    double sway = 0;
    if (motion_sways(motion)) {
        const double turns = fmod(seconds, motion->sway_period) / motion->sway_period;
        sway = motion->sway_angle * sin(radians(360 * turns + motion->sway_phase));
    }
    return node_matrix(node, motion->spin_phase + motion->spin_speed * seconds, sway);
}

static void pose_node(struct scene *scene, uint32_t index, struct box boxes[2])
{
    struct node *node = &scene->nodes.items[index];
    struct affine local = local_matrix(node, scene->time);
    if (scene->tools)
        explosion_move(scene, index, &local);
    node->world = node->parent == NONE
                      ? local
                      : affine_multiply(&scene->nodes.items[node->parent].world, &local);
    if (scene->rig->touched)
        draws_refresh_node(scene, index);

    const struct rig_node *state = &scene->rig->nodes.items[index];
    for (uint32_t i = state->first_draw; i < state->first_draw + state->draw_count; i++) {
        struct draw *draw = &scene->draws.items[i];
        draw->world = node->world;
        if (draw->visible && !scene->rig->draws.items[i].deforms)
            boxes[state->moving] =
                box_unite(box_transform(draw->clusters->box, &draw->world), boxes[state->moving]);
    }
}

static void pose_some(void *data, uint32_t task, uint32_t worker)
{
    struct pose_job *posing = data;
    struct box boxes[2] = { posing->boxes[worker][0], posing->boxes[worker][1] };
    const size_t first = (size_t)task * NODES_PER_TASK;
    for (size_t i = first; i < MIN(first + NODES_PER_TASK, posing->count); i++)
        pose_node(posing->scene, posing->nodes[i], boxes);
    memcpy(posing->boxes[worker], boxes, sizeof boxes);
}

static size_t level_length(const struct rig *rig, const uint32_t *nodes, size_t count)
{
    size_t low = 1, high = count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (rig->nodes.items[nodes[middle]].depth == rig->nodes.items[nodes[0]].depth)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void pose_nodes(struct scene *scene, const uint32_t *nodes, size_t count, struct pool *pool)
{
    struct rig *rig = scene->rig;
    const uint32_t workers = pool_size(pool);
    struct pose_job posing;
    posing.scene = scene;
    for (uint32_t i = 0; i < workers; i++)
        posing.boxes[i][0] = posing.boxes[i][1] = BOX_EMPTY;
    for (size_t done = 0; done < count; done += posing.count) {
        posing.nodes = nodes + done;
        posing.count = level_length(rig, posing.nodes, count - done);
        pool_run(pool, pose_some, &posing, (uint32_t)DIVIDE_UP(posing.count, NODES_PER_TASK));
    }
    if (rig->touched)
        rig->still_box = BOX_EMPTY;
    rig->moving_box = BOX_EMPTY;
    for (uint32_t i = 0; i < workers; i++) {
        rig->still_box = box_unite(rig->still_box, posing.boxes[i][0]);
        rig->moving_box = box_unite(rig->moving_box, posing.boxes[i][1]);
    }
}

static void pose_lights(struct scene *scene)
{
    for (size_t i = 0; i < scene->lights.count; i++) {
        struct light *light = &scene->lights.items[i];
        const bool rides = light->node != NONE && (size_t)light->node < scene->rig->nodes.count;
        const struct affine *world =
            rides ? &scene->nodes.items[light->node].world : &AFFINE_IDENTITY;
        const struct vec3 direction = vec3_normalize(affine_direction(world, light->direction));
        light->world_position = affine_point(world, light->position);
        light->world_direction = vec3_length(direction) > 0 ? direction : (struct vec3){ 0, -1, 0 };
        light->shining = !rides || scene->rig->nodes.items[light->node].shown;
    }
}

void scene_pose(struct scene *scene, double seconds, struct pool *pool)
{
    struct rig *rig = scene->rig;
    if (!rig->ready)
        return;
    if (rig->touched)
        find_what_moves(scene);
    const uint32_t changes = tracks_apply(scene, seconds, pool);
    const bool spun = rig->spins && seconds != scene->time;
    scene->time = seconds;

    const bool moves = rig->touched || spun || changes & CHANGED_NODES;
    if (moves) {
        if (rig->touched)
            pose_nodes(scene, rig->order.items, rig->order.count, pool);
        else
            pose_nodes(scene, rig->moving.items, rig->moving.count, pool);
        deformations_pose(scene, pool);
        scene->pose_revision++;
    }
    if (rig->touched || changes & CHANGED_MATERIALS)
        styles_refresh(scene);
    pose_lights(scene);
    if (scene->tools)
        tools_pose(scene, moves, pool);
    scene->reach = box_unite(scene->bounds, box_unite(rig->still_box, rig->moving_box));
    rig->touch_count += rig->touched;
    rig->touched = false;
}

bool scene_is_moving(const struct scene *scene, double seconds)
{
    for (size_t i = 0; i < scene->clips.count; i++)
        if (clip_is_running(&scene->clips.items[i], seconds))
            return true;
    return scene->rig->spins || scene->rig->has_waves;
}
