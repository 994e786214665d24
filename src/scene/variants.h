/* Material variants. All of a model's materials are prepared with the scene, and each node says
 * which variant it shows, so that placements share their meshes and a change loads nothing. */
#pragma once

#include "scene/scene.h"

/* Its own material, unless the variant, which may be NONE, gives it another. */
static inline int32_t part_material(const struct scene *scene, const struct part *part,
                                    int32_t variant)
{
    for (uint32_t i = 0; variant != NONE && i < part->mapping_count; i++) {
        const struct variant_mapping mapping =
            scene->variant_mappings.items[part->first_mapping + i];
        if (mapping.variant == variant)
            return mapping.material;
    }
    return part->material;
}

/* By name or number; otherwise -ENOENT, with a message that lists what there is. */
int32_t variant_set_find(const struct scene *scene, const struct variant_set *set, const char *name,
                         struct error *error);

/* These three concern the models at and below a node, or the one that it is a part of. NONE stands
 * for the whole scene. The first two read only names. */
bool variants_exist(const struct scene *scene, int32_t node);
/* Fails unless one of them has the variant. */
int variants_check(const struct scene *scene, int32_t node, const char *name, struct error *error);
void variants_choose(struct scene *scene, int32_t node, const char *name);
/* Goes back to the scene file's choices. */
void variants_reset(struct scene *scene);
/* Brings the draws of a prepared scene into line with the choices. Gives 0 or -ENOMEM. */
int variants_show(struct scene *scene);
