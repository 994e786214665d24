#include "kiosk/stage/highlight.h"

#include <errno.h>

/* The colour is tinted too, since an emissive map or an unlit material would swallow the glow. */
#define TINT 0.5F
#define GLOW 0.22F

struct lit_material {
    int32_t index;
    struct color color, emissive;
};

void highlight_finish(struct highlight_state *highlight)
{
    ARRAY_FINISH(&highlight->lit);
}

int highlight_prepare(struct highlight_state *highlight, struct scene *scene, int32_t node)
{
    highlight->lit.count = 0;
    if (node == NONE)
        return 0;
    if (scene_isolate_materials(scene, node) < 0)
        return -ENOMEM;
    bool *used = calloc(scene->materials.count + 1, sizeof *used);
    if (!used || !ARRAY_RESERVE(&highlight->lit, scene->materials.count)) {
        free(used);
        return -ENOMEM;
    }
    for (size_t i = 0; i < scene->draws.count; i++) {
        const struct draw *draw = &scene->draws.items[i];
        if (draw->is_edges || used[draw->material] ||
            !scene_node_is_within(scene, draw->node, node))
            continue;
        used[draw->material] = true;
        highlight->lit.items[highlight->lit.count++].index = draw->material;
    }
    free(used);
    return 0;
}

void highlight_apply(struct highlight_state *highlight, struct scene *scene, struct color glow)
{
    for (size_t i = 0; i < highlight->lit.count; i++) {
        struct lit_material *lit = &highlight->lit.items[i];
        struct material *material = &scene->materials.items[lit->index];
        lit->color = material->color;
        lit->emissive = material->emissive;
        material->color = color_add(color_scale(lit->color, 1 - TINT), color_scale(glow, TINT));
        material->emissive = color_add(lit->emissive, color_scale(glow, GLOW));
        scene_touch(scene);
    }
}

void highlight_remove(struct highlight_state *highlight, struct scene *scene)
{
    for (size_t i = 0; i < highlight->lit.count; i++) {
        const struct lit_material *lit = &highlight->lit.items[i];
        scene->materials.items[lit->index].color = lit->color;
        scene->materials.items[lit->index].emissive = lit->emissive;
        scene_touch(scene);
    }
}
