/* Measures what the tools need to know of a scene, assembled and then exploded. */
#include <errno.h>

#include "scene/tools/caps.h"
#include "scene/tools/steps.h"

static void note_extent(struct scene *scene, bool is_exploded)
{
    struct tools *tools = scene->tools;
    struct scene_extent *extent = &tools->explosion.extents[is_exploded];
    extent->bounds = scene->bounds;
    memcpy(extent->radii, scene->rig->radii, sizeof extent->radii);
    tools->section.boxes[is_exploded] = tools->section.node == NONE
                                            ? scene->bounds
                                            : framing_measure_node(scene, tools->section.node);
}

/* Until the tools are ready, a scene that has its moves is exploded in full. */
static int measure(struct scene *scene, struct pool *pool)
{
    note_extent(scene, false);
    if (scene->tools->names[TOOL_EXPLODE]) {
        if (explosion_prepare(scene))
            return -ENOMEM;
        scene_touch(scene);
        framing_measure(scene, pool);
        scene_pose(scene, 0, pool);
    }
    note_extent(scene, true);
    return 0;
}

static int add_caps(struct scene *scene, struct pool *pool)
{
    struct section *section = &scene->tools->section;
    if (!scene->tools->names[TOOL_SECTION] || !section->is_filled)
        return 0;
    section->caps = caps_create(scene);
    return section->caps ? rig_build(scene, pool) : -ENOMEM;
}

int tools_prepare(struct scene *scene, struct pool *pool)
{
    struct tools *tools = scene->tools;
    if (measure(scene, pool) || add_caps(scene, pool) ||
        (tools->names[TOOL_TORCH] && torch_prepare(scene)))
        return -ENOMEM;
    tools->initial = tools->resting = tools->state;
    tools->is_ready = true;
    tools_show(scene);
    scene_touch(scene);
    scene_pose(scene, 0, pool);
    return 0;
}
