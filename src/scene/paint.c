#include "scene/paint.h"

#include <errno.h>

/* The colour is tinted too, since an emissive map or an unlit material would swallow the glow. */
#define BLINK_TINT 0.85F
#define BLINK_GLOW 0.6F

static bool is_of_material(enum property property)
{
    return property == PROPERTY_MATERIAL_COLOR || property == PROPERTY_MATERIAL_EMISSIVE;
}

bool property_is_paint(enum property property)
{
    return is_of_material(property) || property == PROPERTY_NODE_COLOR ||
           property == PROPERTY_NODE_EMISSIVE || property == PROPERTY_NODE_OPACITY ||
           property == PROPERTY_NODE_BLINK;
}

void paint_layer_finish(struct paint_layer *layer)
{
    ARRAY_FINISH(&layer->materials);
}

int paint_layer_isolate(const struct paint_layer *layer, struct scene *scene,
                        const struct setting *setting)
{
    return layer->identity == scene->identity || is_of_material(setting->property)
               ? 0
               : scene_isolate_materials(scene, setting->target);
}

static void mark_covered(const struct scene *scene, const struct setting *setting, bool *covered)
{
    if (is_of_material(setting->property)) {
        for (size_t i = 0; i < scene->materials.count; i++) {
            const struct material *material = &scene->materials.items[i];
            covered[i] = (material->is_copy ? material->original : (int32_t)i) == setting->target;
        }
        return;
    }
    for (size_t i = 0; i < scene->draws.count; i++) {
        const struct draw *draw = &scene->draws.items[i];
        if (!draw->is_edges && !draw->is_cap &&
            scene_node_is_within(scene, draw->node, setting->target))
            covered[draw->material] = true;
    }
}

static int list_materials(struct paint_layer *layer, const struct scene *scene,
                          const struct setting *setting)
{
    bool *covered = calloc(scene->materials.count + 1, sizeof *covered);
    if (!covered)
        return -ENOMEM;
    mark_covered(scene, setting, covered);
    layer->materials.count = 0;
    int result = 0;
    for (size_t i = 0; i < scene->materials.count && result == 0; i++) {
        if (covered[i] && ARRAY_APPEND(&layer->materials))
            layer->materials.items[layer->materials.count - 1] = (int32_t)i;
        else if (covered[i])
            result = -ENOMEM;
    }
    layer->identity = result == 0 ? scene->identity : 0;
    free(covered);
    return result;
}

static struct color mix(struct color below, struct color above, float weight)
{
    return color_add(color_scale(below, 1 - weight), color_scale(above, weight));
}

/* A share of the file's opacity, so that glass stays clearer than steel. */
static void fade(struct material *material, float share, float weight)
{
    const struct material_paint *own = &material->own;
    material->opacity = material->opacity * (1 - weight) + own->opacity * share * weight;
    material->alpha_mode =
        material->opacity < own->opacity * 0.999F ? ALPHA_BLEND : own->alpha_mode;
}

static void paint(struct material *material, const struct setting *setting, float weight)
{
    if (!material->is_painted)
        material->own = (struct material_paint){ material->color, material->emissive,
                                                 material->opacity, material->alpha_mode };
    material->is_painted = true;
    const double *numbers = setting->numbers;
    const struct color color = { (float)numbers[0], (float)numbers[1], (float)numbers[2] };
    switch (setting->property) {
    case PROPERTY_NODE_OPACITY:
        fade(material, color.r, weight);
        break;
    case PROPERTY_NODE_BLINK:
        material->color = mix(material->color, color, BLINK_TINT * weight);
        material->emissive = mix(material->emissive, color_scale(color, BLINK_GLOW), weight);
        break;
    case PROPERTY_NODE_COLOR:
    case PROPERTY_MATERIAL_COLOR:
        material->color = mix(material->color, color, weight);
        break;
    default:
        material->emissive = mix(material->emissive, color, weight);
    }
}

int paint_layer_apply(struct paint_layer *layer, struct scene *scene, const struct setting *setting,
                      float weight)
{
    if (layer->identity != scene->identity && list_materials(layer, scene, setting) < 0)
        return -ENOMEM;
    for (size_t i = 0; i < layer->materials.count; i++)
        paint(&scene->materials.items[layer->materials.items[i]], setting, weight);
    scene_touch(scene);
    return 0;
}

void paint_lift(struct scene *scene)
{
    for (size_t i = 0; i < scene->materials.count; i++) {
        struct material *material = &scene->materials.items[i];
        if (!material->is_painted)
            continue;
        material->color = material->own.color;
        material->emissive = material->own.emissive;
        material->opacity = material->own.opacity;
        material->alpha_mode = material->own.alpha_mode;
        material->is_painted = false;
        scene_touch(scene);
    }
}
