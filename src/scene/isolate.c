/* Gives a subtree materials of its own. Its nodes and parts are changed to name the copies, so the
 * change outlasts any later scene_prepare. */
#include <errno.h>

#include "scene/rig.h"

enum { USED_INSIDE = 1 << 0, USED_OUTSIDE = 1 << 1 };

struct isolation {
    struct scene *scene;
    bool *inside;    /* for each node */
    uint8_t *uses;   /* for each material */
    int32_t *copies; /* for each material: its copy, or itself */
    size_t material_count;
};

/* Variants that are not on show count too. */
static void note_uses(struct isolation *isolation, int32_t node, const struct part *part)
{
    const struct scene *scene = isolation->scene;
    const uint8_t use = isolation->inside[node] ? USED_INSIDE : USED_OUTSIDE;
    const int32_t replacement = scene->rig->nodes.items[node].material;
    const int32_t own = part->material != NONE ? part->material : scene->rig->default_material;
    if (replacement != NONE || own != NONE)
        isolation->uses[replacement != NONE ? replacement : own] |= use;
    for (uint32_t i = 0; replacement == NONE && i < part->mapping_count; i++)
        isolation->uses[scene->variant_mappings.items[part->first_mapping + i].material] |= use;
}

static void find_uses(struct isolation *isolation, int32_t root)
{
    const struct scene *scene = isolation->scene;
    isolation->inside[root] = true;
    for (size_t i = (size_t)root + 1; i < scene->nodes.count; i++) {
        const int32_t parent = scene->nodes.items[i].parent;
        isolation->inside[i] = parent != NONE && isolation->inside[parent];
    }
    for (size_t i = 0; i < scene->draws.count; i++)
        note_uses(isolation, scene->draws.items[i].node,
                  &scene->parts.items[scene->rig->draws.items[i].part]);
}

static int32_t copy_material(struct scene *scene, int32_t original)
{
    struct material material = scene->materials.items[original];
    material.name = NULL;
    material.original = material.is_copy ? material.original : original;
    material.is_copy = true;
    const int32_t copy = scene_add_material(scene, &material);
    for (size_t i = 0, count = scene->tracks.count; copy >= 0 && i < count; i++) {
        struct track track = scene->tracks.items[i];
        if (track.property < TRACK_MATERIAL_COLOR || track.target != original)
            continue;
        track.target = copy;
        track.shares_keys = true;
        if (scene_add_track(scene, &track) < 0)
            return -ENOMEM;
    }
    return copy;
}

/* Appends the part and its mappings, with the copies in them. Gives 1 if there are any. */
static int repoint_part(const struct isolation *isolation, struct part part)
{
    struct scene *scene = isolation->scene;
    const int32_t old = part.material != NONE ? part.material : scene->rig->default_material;
    part.material = old != NONE ? isolation->copies[old] : NONE;
    bool changed = part.material != old;
    const size_t first = scene->variant_mappings.count;
    if (!ARRAY_RESERVE(&scene->variant_mappings, first + part.mapping_count) ||
        !ARRAY_APPEND(&scene->parts))
        return -ENOMEM;
    for (uint32_t i = 0; i < part.mapping_count; i++) {
        struct variant_mapping mapping = scene->variant_mappings.items[part.first_mapping + i];
        changed |= isolation->copies[mapping.material] != mapping.material;
        mapping.material = isolation->copies[mapping.material];
        scene->variant_mappings.items[scene->variant_mappings.count++] = mapping;
    }
    part.first_mapping = (uint32_t)first;
    scene->parts.items[scene->parts.count - 1] = part;
    return changed;
}

/* Parts are shared between nodes too, so the node gets a run of its own. */
static int repoint_parts(const struct isolation *isolation, struct node *node)
{
    struct scene *scene = isolation->scene;
    const size_t first = scene->parts.count, first_mapping = scene->variant_mappings.count;
    bool changed = false;
    for (uint32_t i = 0; i < node->part_count; i++) {
        const int result = repoint_part(isolation, scene->parts.items[node->first_part + i]);
        if (result < 0)
            return result;
        changed |= result;
    }
    if (changed) {
        node->first_part = (uint32_t)first;
    } else {
        scene->parts.count = first;
        scene->variant_mappings.count = first_mapping;
    }
    return 0;
}

/* Returns the number of copies, or -ENOMEM. */
static int isolate(struct isolation *isolation, int32_t root)
{
    struct scene *scene = isolation->scene;
    find_uses(isolation, root);
    int count = 0;
    for (int32_t i = 0; (size_t)i < isolation->material_count; i++) {
        const bool shared = isolation->uses[i] == (USED_INSIDE | USED_OUTSIDE);
        isolation->copies[i] = shared ? copy_material(scene, i) : i;
        if (isolation->copies[i] < 0)
            return -ENOMEM;
        count += shared;
    }
    for (size_t i = (size_t)root; count && i < scene->rig->nodes.count; i++) {
        struct node *node = &scene->nodes.items[i];
        const int32_t replacement = scene->rig->nodes.items[i].material;
        if (!isolation->inside[i])
            continue;
        if (replacement == NONE && repoint_parts(isolation, node))
            return -ENOMEM;
        if (replacement != NONE && (node->material != NONE || i == (size_t)root))
            node->material = isolation->copies[replacement];
    }
    return count;
}

int scene_isolate_materials(struct scene *scene, int32_t node)
{
    for (uint32_t i = 0; scene->rig->touched && i < scene->rig->nodes.count; i++)
        draws_refresh_node(scene, i);
    const size_t count = scene->materials.count;
    struct isolation isolation = {
        .scene = scene,
        .inside = calloc(scene->nodes.count, sizeof *isolation.inside),
        .uses = calloc(count + 1, sizeof *isolation.uses),
        .copies = calloc(count + 1, sizeof *isolation.copies),
        .material_count = count,
    };
    int result = isolation.inside && isolation.uses && isolation.copies ? isolate(&isolation, node)
                                                                        : -ENOMEM;
    free(isolation.inside);
    free(isolation.uses);
    free(isolation.copies);
    if (result > 0) {
        result = rig_build(scene, NULL);
        scene_pose(scene, scene->time, NULL);
    }
    return result;
}
