/* The textures of a scene that is yet to be prepared, for a caller that keeps them between runs. */
#pragma once

#include "scene/scene.h"

/* All that decides one texture, beside the pixels. */
struct texture_plan {
    int32_t images[MAP_SLOT_COUNT]; /* NONE for a map that is not in it */
    struct sampler sampler;
};

struct texture_plans {
    ARRAY(struct texture_plan) list;
};

struct stored_texels {
    const uint32_t *words;
    size_t word_count;
    bool omits_alpha; /* of the colour map, which is opaque */
};

/* Lists, once each, the textures that scene_prepare will make. It needs only the images' sizes. */
int scene_plan_textures(const struct scene *scene, struct texture_plans *plans);
/* False if that texture has not been made. */
bool scene_get_texels(const struct scene *scene, const struct texture_plan *plan,
                      struct stored_texels *texels);
/* Makes it over texels that outlast the scene. Gives -EPROTO if their number is wrong. */
int scene_borrow_texels(struct scene *scene, const struct texture_plan *plan,
                        const struct stored_texels *texels);
