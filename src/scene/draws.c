/* From nodes and their parts to the flat list that the renderer reads. */
#include <errno.h>

#include "scene/rig.h"
#include "scene/variants.h"

int32_t draws_base_material(const struct scene *scene, int32_t node, uint32_t part)
{
    const int32_t replacement = scene->rig->nodes.items[node].material;
    const int32_t own =
        part_material(scene, &scene->parts.items[part], scene->nodes.items[node].variant);
    return replacement != NONE ? replacement : own != NONE ? own : scene->rig->default_material;
}

static void inherit(struct scene *scene, uint32_t index)
{
    static const struct rig_node top = { .material = NONE, .room = NONE, .shown = true };
    const struct node *node = &scene->nodes.items[index];
    struct rig_node *states = scene->rig->nodes.items, *state = &states[index];
    const struct rig_node *parent = node->parent == NONE ? &top : &states[node->parent];
    state->material = node->material != NONE ? node->material : parent->material;
    state->room = node->room != NONE ? node->room : parent->room;
    state->shown = node->visible && parent->shown;
}

static int add_default_material(struct scene *scene)
{
    if (scene->rig->default_material != NONE)
        return 0;
    struct material material;
    material_init(&material);
    if (scene->surroundings.environment != NONE) {
        material.model = MATERIAL_PBR;
        material.color = color_from_hex(0xa9adb3);
        material.roughness = 0.4f;
    }
    const int32_t index = scene_add_material(scene, &material);
    if (index < 0)
        return -ENOMEM;
    scene->rig->default_material = index;
    return 0;
}

static int add_draw(struct scene *scene, int32_t node, struct rig_draw source)
{
    int32_t material = draws_base_material(scene, node, source.part);
    if (source.role == ROLE_FILL || source.role == ROLE_EDGES)
        material = styles_find_stand_in(scene, material, source.role);
    struct draw *draw = ARRAY_APPEND(&scene->draws);
    struct rig_draw *added = ARRAY_APPEND(&scene->rig->draws);
    if (material < 0 || source.geometry < 0 || !draw || !added)
        return -ENOMEM;
    *draw =
        (struct draw){ .material = material, .node = node, .is_edges = source.role == ROLE_EDGES };
    *added = source;
    return 0;
}

static int add_part(struct scene *scene, int32_t node, uint32_t part)
{
    const int32_t index = scene->parts.items[part].geometry;
    const struct geometry *geometry = &scene->geometries.items[index];
    if (geometry_is_empty(geometry))
        return 0;
    if (draws_base_material(scene, node, part) == NONE && add_default_material(scene))
        return -ENOMEM;
    const enum style style = geometry->mesh.primitive == PRIMITIVE_TRIANGLES
                                 ? style_of(scene, draws_base_material(scene, node, part))
                                 : STYLE_SOLID;
    const enum draw_role role = style == STYLE_WIREFRAME     ? ROLE_UNSEEN
                                : style == STYLE_HIDDEN_LINE ? ROLE_FILL
                                                             : ROLE_PLAIN;
    if (add_draw(scene, node, (struct rig_draw){ .part = part, .geometry = index, .role = role }))
        return -ENOMEM;
    if (style == STYLE_SOLID)
        return 0;
    const int32_t edges = styles_find_edges(scene, index, style);
    if (edges >= 0 && geometry_is_empty(&scene->geometries.items[edges]))
        return 0;
    return add_draw(scene, node,
                    (struct rig_draw){ .part = part, .geometry = edges, .role = ROLE_EDGES });
}

int draws_list(struct scene *scene)
{
    scene->draws.count = scene->rig->draws.count = 0;
    for (uint32_t i = 0; i < scene->nodes.count; i++) {
        const struct node *node = &scene->nodes.items[i];
        struct rig_node *state = &scene->rig->nodes.items[i];
        inherit(scene, i);
        state->first_draw = (uint32_t)scene->draws.count;
        for (uint32_t part = 0; part < node->part_count; part++)
            if (add_part(scene, (int32_t)i, node->first_part + part))
                return -ENOMEM;
        state->draw_count = (uint32_t)scene->draws.count - state->first_draw;
    }
    return 0;
}

/* NONE if a material that was swapped in by hand has no stand-in yet. */
static int32_t current_material(const struct scene *scene, int32_t node, struct rig_draw source)
{
    const int32_t base = draws_base_material(scene, node, source.part);
    if (source.role == ROLE_PLAIN || source.role == ROLE_UNSEEN)
        return base;
    if (base == NONE || (size_t)base >= scene->rig->stand_ins.count)
        return NONE;
    const struct stand_ins stand_ins = scene->rig->stand_ins.items[base];
    return source.role == ROLE_EDGES ? stand_ins.edges : stand_ins.fill;
}

void draws_refresh_node(struct scene *scene, uint32_t node)
{
    inherit(scene, node);
    const struct rig_node *state = &scene->rig->nodes.items[node];
    for (uint32_t i = state->first_draw; i < state->first_draw + state->draw_count; i++) {
        const struct rig_draw source = scene->rig->draws.items[i];
        struct draw *draw = &scene->draws.items[i];
        const int32_t material = current_material(scene, (int32_t)node, source);
        if (material != NONE)
            draw->material = material;
        draw->room = state->room;
        draw->visible = state->shown && source.role != ROLE_UNSEEN;
    }
}
