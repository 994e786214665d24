#include "scene/needs.h"

#include "scene/rig.h"
#include "scene/variants.h"

static void need_tangents(struct mesh_needs *needs, const struct material *material)
{
    static const enum map_slot slots[] = { MAP_ANISOTROPY, MAP_CLEARCOAT_NORMAL, MAP_NORMAL };
    if (material->optics.anisotropy > 0 && needs->tangent_uv == NONE)
        needs->tangent_uv = 0;
    for (size_t i = 0; i < COUNT_OF(slots); i++)
        if (material->maps[slots[i]].image != NONE)
            needs->tangent_uv = (int8_t)material->maps[slots[i]].uv_set;
}

/* The material is NONE for the default one. */
static void need_for_part(const struct scene *scene, struct mesh_needs *all, int32_t index,
                          int32_t material)
{
    const struct geometry *geometry = &scene->geometries.items[index];
    struct mesh_needs *needs = &all[index];
    needs->is_drawn |= !geometry_is_empty(geometry);
    if (material != NONE)
        need_tangents(needs, &scene->materials.items[material]);
    const enum style style = style_of(scene, material);
    if (geometry->mesh.primitive != PRIMITIVE_TRIANGLES || style == STYLE_SOLID)
        return;
    const enum edge_set set = style_edge_set(style);
    needs->edges[set] = true;
    if (geometry->edges[set] != NONE)
        all[geometry->edges[set]].is_drawn =
            !geometry_is_empty(&scene->geometries.items[geometry->edges[set]]);
}

/* The variant on show comes last, since a mesh has tangents for only one set of coordinates. */
static void need_for_variants(const struct scene *scene, struct mesh_needs *all,
                              const struct part *part, int32_t shown)
{
    need_for_part(scene, all, part->geometry, part->material);
    for (uint32_t i = 0; i < part->mapping_count; i++)
        need_for_part(scene, all, part->geometry,
                      scene->variant_mappings.items[part->first_mapping + i].material);
    if (shown != NONE)
        need_for_part(scene, all, part->geometry, part_material(scene, part, shown));
}

struct mesh_needs *scene_find_mesh_needs(const struct scene *scene)
{
    struct mesh_needs *needs = calloc(scene->geometries.count + 1, sizeof *needs);
    int32_t *replacements = calloc(scene->nodes.count + 1, sizeof *replacements);
    if (!needs || !replacements) {
        free(needs);
        free(replacements);
        return NULL;
    }
    /* A mesh is gone once it is clustered, so it cannot be given tangents later. */
    struct mesh_needs foreseen = { .tangent_uv = NONE };
    for (size_t i = 0; scene->rig->is_editable && i < scene->materials.count; i++)
        need_tangents(&foreseen, &scene->materials.items[i]);
    for (size_t i = 0; i < scene->geometries.count; i++)
        needs[i] = foreseen;

    for (size_t i = 0; i < scene->nodes.count; i++) {
        const struct node *node = &scene->nodes.items[i];
        const bool inherits = node->material == NONE && node->parent != NONE;
        replacements[i] = inherits ? replacements[node->parent] : node->material;
        for (uint32_t j = 0; j < node->part_count; j++) {
            const struct part *part = &scene->parts.items[node->first_part + j];
            if (replacements[i] != NONE)
                need_for_part(scene, needs, part->geometry, replacements[i]);
            else
                need_for_variants(scene, needs, part, node->variant);
        }
    }
    free(replacements);
    return needs;
}
