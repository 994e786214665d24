#include "scene/variants.h"

#include <errno.h>

#include "base/choice.h"
#include "scene/rig.h"

static const char *name_at(const void *names, size_t index)
{
    return ((char *const *)names)[index];
}

int32_t variant_set_find(const struct scene *scene, const struct variant_set *set, const char *name,
                         struct error *error)
{
    const struct choices choices = { "variant", set->count, name_at,
                                     &scene->variant_names.items[set->first_name] };
    return choices_find(&choices, name, error);
}

static bool concerns(const struct scene *scene, const struct variant_set *set, int32_t node)
{
    return scene_node_is_within(scene, (int32_t)set->first_node, node) ||
           (uint32_t)node - set->first_node < set->node_count;
}

bool variants_exist(const struct scene *scene, int32_t node)
{
    for (size_t i = 0; i < scene->variant_sets.count; i++)
        if (concerns(scene, &scene->variant_sets.items[i], node))
            return true;
    return false;
}

int variants_check(const struct scene *scene, int32_t node, const char *name, struct error *error)
{
    error_set(error, 0, "no model with variants is there");
    for (size_t i = 0; i < scene->variant_sets.count; i++) {
        const struct variant_set *set = &scene->variant_sets.items[i];
        if (concerns(scene, set, node) && variant_set_find(scene, set, name, error) >= 0)
            return 0;
    }
    return -ENOENT;
}

static void choose(struct scene *scene, const struct variant_set *set, int32_t root,
                   int32_t variant)
{
    for (uint32_t i = set->first_node; i < set->first_node + set->node_count; i++)
        if (root == NONE || scene_node_is_within(scene, (int32_t)i, root))
            scene->nodes.items[i].variant = variant;
}

void variants_choose(struct scene *scene, int32_t node, const char *name)
{
    for (size_t i = 0; i < scene->variant_sets.count; i++) {
        const struct variant_set *set = &scene->variant_sets.items[i];
        const int32_t variant =
            concerns(scene, set, node) ? variant_set_find(scene, set, name, NULL) : NONE;
        if (variant >= 0)
            choose(scene, set, node, variant);
    }
}

void variants_reset(struct scene *scene)
{
    for (size_t i = 0; i < scene->variant_sets.count; i++)
        choose(scene, &scene->variant_sets.items[i], NONE, scene->variant_sets.items[i].initial);
}

int variants_show(struct scene *scene)
{
    const int result = rig_build(scene, NULL);
    scene_pose(scene, scene->time, NULL);
    return result;
}
