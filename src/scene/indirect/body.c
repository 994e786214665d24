#include "scene/indirect/body.h"

#include <errno.h>

#include "base/hash.h"
#include "scene/adjustment.h"
#include "scene/tools/tools.h"

#define HASH(hash, value) hash_bytes(hash, &(value), sizeof(value))

static const double CALM_SECONDS = 10;
static const float NEUTRAL_ALBEDO = 0.4f;

static void mark_tracks(struct rigid_body *body, const struct scene *scene)
{
    for (size_t i = 0; i < scene->nodes.count; i++)
        body->nodes.items[i].has_tracks = false;
    for (size_t i = 0; i < scene->materials.count; i++)
        body->animated_materials.items[i] = false;
    for (size_t i = 0; i < scene->rig->active_tracks.count; i++) {
        const struct track *track = &scene->tracks.items[scene->rig->active_tracks.items[i]];
        if (track->property <= TRACK_NODE_SCALE)
            body->nodes.items[track->target].has_tracks = true;
        else if (track->property == TRACK_MATERIAL_COLOR)
            body->animated_materials.items[track->target] = true;
    }
}

static void find_movers(struct rigid_body *body, const struct scene *scene)
{
    static const struct body_node top = { .at_rest = { { { 1 }, { 0, 1 }, { 0, 0, 1 } } },
                                          .mover = NONE };
    for (size_t i = 0; i < scene->rig->nodes.count; i++) {
        const struct node *node = &scene->nodes.items[i];
        const struct body_node *parent =
            node->parent == NONE ? &top : &body->nodes.items[node->parent];
        struct body_node *own = &body->nodes.items[i];
        const double stopped_at = motion_spins(&node->motion) ? 0 : node->motion.spin_phase;
        struct affine local = node_matrix(node, stopped_at, 0);
        explosion_move(scene, i, &local);
        own->at_rest = affine_multiply(&parent->at_rest, &local);
        own->mover = own->has_tracks || motion_spins(&node->motion) || motion_sways(&node->motion)
                         ? (int32_t)i
                         : parent->mover;
    }
}

/* To what it carries, a steady turn about the upright is the same as an environment that turns. */
static bool is_turntable(const struct rigid_body *body, const struct scene *scene, int32_t index)
{
    const struct node *node = &scene->nodes.items[index];
    const struct body_node *own = &body->nodes.items[index];
    if (own->has_tracks || motion_sways(&node->motion) ||
        (node->parent != NONE && body->nodes.items[node->parent].mover != NONE))
        return false;
    struct affine quarter = node_matrix(node, 90, 0), from_rest;
    if (node->parent != NONE)
        quarter = affine_multiply(&body->nodes.items[node->parent].at_rest, &quarter);
    if (!affine_invert(&own->at_rest, &from_rest))
        return false;
    quarter = affine_multiply(&quarter, &from_rest);
    return fabs(quarter.m[1][1] - 1) + fabs(fabs(quarter.m[0][2]) - 1) + fabs(quarter.m[0][0]) <
           1e-3;
}

static bool is_surface(const struct draw *draw)
{
    return draw->visible && draw->clusters->primitive == PRIMITIVE_TRIANGLES;
}

static int32_t find_turntable(const struct rigid_body *body, const struct scene *scene)
{
    const struct draw *largest = NULL;
    for (size_t i = 0; i < scene->draws.count; i++) {
        const struct draw *draw = &scene->draws.items[i];
        if (is_surface(draw) && !draw->is_cap &&
            (!largest || draw->clusters->primitive_count > largest->clusters->primitive_count))
            largest = draw;
    }
    const int32_t mover = largest ? body->nodes.items[largest->node].mover : NONE;
    return mover != NONE && is_turntable(body, scene, mover) ? mover : NONE;
}

static bool sky_turns(const struct rigid_body *body, const struct scene *scene)
{
    return scene->surroundings.follows_camera || body->turntable != NONE;
}

static float sky_angle(const struct rigid_body *body, const struct scene *scene)
{
    return sky_turns(body, scene) ? 0 : (float)radians(scene->surroundings.rotation);
}

/* Returns whether it is restless. */
static bool watch(struct watched_state *watched, uint64_t state, double now, double *calm_at)
{
    state |= 1;
    if (watched->state && state != watched->state) {
        watched->is_restless = now < watched->calm_at;
        watched->calm_at = now + CALM_SECONDS;
    }
    watched->state = state;
    watched->is_restless &= now < watched->calm_at;
    if (watched->is_restless)
        *calm_at = fmin(*calm_at, watched->calm_at);
    return watched->is_restless;
}

/* Any node may be a joint, so a skin holds still only if they all do. What a section cuts may
 * change its shape in any frame. */
static bool holds_still(const struct rigid_body *body, const struct scene *scene, size_t index)
{
    const struct rig *rig = scene->rig;
    const struct draw *draw = &scene->draws.items[index];
    return !draw->is_cut && !draw->is_cap &&
           (!rig->draws.items[index].deforms || rig->moving.count == 0) &&
           body->nodes.items[draw->node].mover == body->turntable;
}

static void update_part(struct rigid_body *body, const struct scene *scene, size_t index,
                        uint64_t sky, double now)
{
    const struct draw *draw = &scene->draws.items[index];
    const struct material *material = &scene->materials.items[draw->material];
    struct body_part *part = &body->parts.items[index];
    part->shape = part->paint = 0;
    if (!holds_still(body, scene, index))
        return;
    const uint32_t traits = draw->revision << 3 | is_surface(draw) |
                            material_stops_light(material) << 1 | material->double_sided << 2;
    const uint64_t placement = HASH(hash_word(hash_word(sky, (uintptr_t)draw->clusters), traits),
                                    body->nodes.items[draw->node].at_rest);
    if (watch(&part->placement, placement, now, &body->calm_at) || !is_surface(draw))
        return;
    struct facet_source source;
    facet_source_init(&source, material);
    const uint64_t color = HASH((uintptr_t)source.texture, source.color);
    part->is_grey = body->animated_materials.items[draw->material] ||
                    watch(&part->color, color, now, &body->calm_at);
    part->shape = part->placement.state;
    part->paint = part->is_grey ? 0 : color;
}

int body_update(struct rigid_body *body, const struct scene *scene, double now)
{
    if (!ARRAY_RESERVE(&body->nodes, scene->nodes.count) ||
        !ARRAY_RESERVE(&body->animated_materials, scene->materials.count))
        return -ENOMEM;
    while (body->parts.count < scene->draws.count)
        if (!ARRAY_APPEND(&body->parts))
            return -ENOMEM;
    body->parts.count = scene->draws.count;
    mark_tracks(body, scene);
    find_movers(body, scene);
    body->turntable = find_turntable(body, scene);
    const double frame[] = { scene->surroundings.environment, body->turntable,
                             sky_turns(body, scene), sky_angle(body, scene) };
    const uint64_t sky = HASH(0, frame);

    uint64_t state = 0;
    bool any_lit = false;
    body->calm_at = INFINITY;
    body->leaves_out = false;
    for (size_t i = 0; i < scene->draws.count; i++) {
        const struct draw *draw = &scene->draws.items[i];
        const struct body_part *part = &body->parts.items[i];
        update_part(body, scene, i, sky, now);
        state = hash_word(hash_word(state, part->shape), part->paint);
        any_lit |= part->shape && scene->materials.items[draw->material].model != MATERIAL_UNLIT;
        body->leaves_out |= !part->shape && is_surface(draw);
    }
    body->state = any_lit ? state | 1 : 0;
    return 0;
}

void body_finish(struct rigid_body *body)
{
    ARRAY_FINISH(&body->parts);
    ARRAY_FINISH(&body->nodes);
    ARRAY_FINISH(&body->animated_materials);
}

static int add_sources(const struct rigid_body *body, const struct scene *scene,
                       struct trace_order *order, struct box *box)
{
    for (size_t i = 0; i < body->parts.count; i++) {
        const struct draw *draw = &scene->draws.items[i];
        if (!body->parts.items[i].shape)
            continue;
        struct facet_source *source = ARRAY_APPEND(&order->sources);
        if (!source)
            return -ENOMEM;
        facet_source_init(source, &scene->materials.items[draw->material]);
        if (body->parts.items[i].is_grey)
            source->color = color_grey(NEUTRAL_ALBEDO);
        source->clusters = draw->clusters;
        if (scene->rig->draws.items[i].deforms && facet_source_copy_mesh(source))
            return -ENOMEM;
        source->to_box = body->nodes.items[draw->node].at_rest;
        *box = box_unite(*box, box_transform(draw->clusters->box, &source->to_box));
    }
    return 0;
}

int body_write_order(const struct rigid_body *body, const struct scene *scene,
                     struct trace_order *order, struct affine *to_box)
{
    struct box box = BOX_EMPTY;
    if (add_sources(body, scene, order, &box))
        return -ENOMEM;
    const struct vec3 size = vec3_sub(box.high, box.low);
    const double scale = 1 / fmax(fmax(size.x, size.y), size.z);
    if (!(scale > 0 && isfinite(scale)))
        trace_order_finish(order);
    *to_box = (struct affine){ { { scale, 0, 0, -box.low.x * scale },
                                 { 0, scale, 0, -box.low.y * scale },
                                 { 0, 0, scale, -box.low.z * scale } } };
    for (size_t i = 0; i < order->sources.count; i++)
        order->sources.items[i].to_box = affine_multiply(to_box, &order->sources.items[i].to_box);
    vec3_to_floats(vec3_scale(size, scale), order->size);
    memcpy(order->sky.patches, scene->environments.items[scene->surroundings.environment].patches,
           sizeof order->sky.patches);
    order->sky.angle = sky_angle(body, scene);
    order->sky.turn_count = sky_turns(body, scene) ? FIELD_TURNS : 1;
    return 0;
}

struct affine body_to_rest(const struct rigid_body *body, const struct scene *scene)
{
    struct affine from_world;
    if (body->turntable == NONE ||
        !affine_invert(&scene->nodes.items[body->turntable].world, &from_world))
        return AFFINE_IDENTITY;
    return affine_multiply(&body->nodes.items[body->turntable].at_rest, &from_world);
}
