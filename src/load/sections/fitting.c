/* `fit`: a node's content scaled to a size and stood on the floor. Its extent is only known once
 * the scene is prepared, so it gets a node of its own whose transform is filled in then. */
#include <errno.h>

#include "load/sections/sections.h"
#include "scene/rig.h"

enum { MAX_FITS = 1000 }; /* each poses the scene once more */

static const struct key fit_keys[] = {
    { "size", &type_positive, "The most that its longest side may be." },
    { "width", &type_positive, "The most that it may reach along x." },
    { "height", &type_positive, "The most that it may reach along y." },
    { "depth", &type_positive, "The most that it may reach along z." },
    { "stand", &type_bool, "True stands it on the origin; false puts its middle there." },
    { 0 },
};

const struct type type_fit = { OPTIONS(&type_positive, A_MAP(fit_keys)) };

int note_fit(struct assembly *assembly, const struct value *fit, int32_t node)
{
    if (assembly->fits.count == MAX_FITS)
        return document_fail(assembly->document, fit, "more than %d nodes are fitted", MAX_FITS);
    struct pending_fit *pending = ARRAY_APPEND(&assembly->fits);
    if (!pending)
        return -ENOMEM;
    *pending = (struct pending_fit){ fit, node };
    return 0;
}

static struct transform fitted(const struct value *fit, struct box box)
{
    static const char *const sides[] = { "width", "height", "depth" };
    const struct vec3 extent = vec3_sub(box.high, box.low);
    const double lengths[] = { extent.x, extent.y, extent.z };
    const double size = value_number(value_get(fit, "size") ?: fit, INFINITY);
    double scale = INFINITY;
    for (size_t i = 0; i < COUNT_OF(sides); i++)
        if (lengths[i] > 0)
            scale =
                fmin(scale, fmin(size, value_number(value_get(fit, sides[i]), size)) / lengths[i]);
    scale = isfinite(scale) ? scale : 1;
    struct vec3 anchor = box_center(box);
    if (value_bool(value_get(fit, "stand"), true))
        anchor.y = box.low.y;
    struct transform transform = TRANSFORM_IDENTITY;
    transform.scale = (struct vec3){ scale, scale, scale };
    transform.translate = vec3_scale(anchor, -scale);
    return transform;
}

/* Backwards, so that a fit inside another comes first. */
int apply_fits(struct assembly *assembly, const struct value *root)
{
    (void)root;
    struct scene *scene = assembly->scene;
    for (size_t i = assembly->fits.count; i-- > 0;) {
        const struct pending_fit *pending = &assembly->fits.items[i];
        const struct box box = framing_measure_node(scene, pending->node);
        if (!box_is_empty(box))
            scene->nodes.items[pending->node].transform = fitted(pending->keys, box);
        scene->nodes.items[pending->node].is_fitted = true;
        scene_touch(scene);
        scene_pose(scene, 0, assembly->pool);
    }
    if (assembly->fits.count > 0) {
        framing_measure(scene, assembly->pool);
        scene_touch(scene);
        scene_pose(scene, 0, assembly->pool);
    }
    return 0;
}
