/* Material variants. All of a model's materials are prepared with the scene, and each node says
 * which variant it shows, so that placements share their meshes and a change loads nothing. */
#pragma once

#include "scene/scene.h"

/* Its own material, unless the variant, which may be NONE, gives it another. */
int32_t part_material(const struct scene *scene, const struct part *part, int32_t variant);

/* By name or number; otherwise -ENOENT, with a message that lists what there is. */
int32_t variant_set_find(const struct scene *scene, const struct variant_set *set, const char *name,
                         struct error *error);

/* These two concern the models at and below a node, or the one that it is a part of. NONE stands
 * for the whole scene. The first fails unless one of them has the variant, and reads only names. */
int variants_check(const struct scene *scene, int32_t node, const char *name, struct error *error);
void variants_choose(struct scene *scene, int32_t node, const char *name);
/* Goes back to the scene file's choices. */
void variants_reset(struct scene *scene);
