#include "api/handle.h"

/* NULL, with the last error set, if there is no such material or the values are not `valid`. */
static struct material *edit(struct vitrine_scene *scene, int material, bool valid)
{
    if (!valid || !HAS_ITEM(scene, "material", materials, material))
        return NULL;
    struct scene *edited = handle_edit(scene);
    live_lift_paint(&scene->offscreen.live, edited);
    return &edited->materials.items[material];
}

int vitrine_material_add(struct vitrine_scene *scene, enum vitrine_surface surface)
{
    static const enum material_model models[] = {
        [VITRINE_SURFACE_PBR] = MATERIAL_PBR,
        [VITRINE_SURFACE_CLASSIC] = MATERIAL_CLASSIC,
        [VITRINE_SURFACE_UNLIT] = MATERIAL_UNLIT,
    };
    if ((size_t)surface >= COUNT_OF(models))
        return REFUSE("unknown surface");
    struct material material;
    material_init(&material);
    material.model = models[surface];
    material.metallic = 0;
    material.roughness = 0.5F;
    return note_no_memory(scene_add_material(handle_extend(scene), &material));
}

int vitrine_material_find(const struct vitrine_scene *scene, const char *name)
{
    const int32_t material = scene_find_material(scene->offscreen.scene, name);
    return material == NONE ? FAIL(-ENOENT, "no material is named '%s'", name) : material;
}

int vitrine_material_set_color(struct vitrine_scene *scene, int material, float red, float green,
                               float blue)
{
    struct material *edited = edit(scene, material, IS_AMOUNT("colour", red, green, blue));
    if (!edited)
        return -EINVAL;
    edited->color = (struct color){ red, green, blue };
    return 0;
}

int vitrine_material_set_emissive(struct vitrine_scene *scene, int material, float red, float green,
                                  float blue)
{
    struct material *edited = edit(scene, material, IS_AMOUNT("emissive", red, green, blue));
    if (!edited)
        return -EINVAL;
    edited->emissive = (struct color){ red, green, blue };
    return 0;
}

/* NULL when memory runs out. */
static struct fade *fade_of(struct vitrine_scene *scene, int material)
{
    while (scene->fades.count <= (size_t)material)
        if (!ARRAY_APPEND(&scene->fades))
            return NULL;
    return &scene->fades.items[material];
}

int vitrine_material_set_opacity(struct vitrine_scene *scene, int material, float opacity)
{
    struct material *edited = edit(scene, material, IN_RANGE("opacity", 0, 1, opacity));
    if (!edited)
        return -EINVAL;
    struct fade *fade = fade_of(scene, material);
    if (!fade)
        return error_no_memory(last_error());
    if (!fade->active)
        fade->before = edited->alpha_mode;
    fade->active = opacity < 1;
    edited->alpha_mode = fade->active ? ALPHA_BLEND : fade->before;
    edited->opacity = opacity;
    return 0;
}

int vitrine_material_set_finish(struct vitrine_scene *scene, int material, float metallic,
                                float roughness)
{
    struct material *edited = edit(scene, material, IN_RANGE("finish", 0, 1, metallic, roughness));
    if (!edited)
        return -EINVAL;
    edited->metallic = metallic;
    edited->roughness = roughness;
    return 0;
}

int vitrine_material_set_highlight(struct vitrine_scene *scene, int material, float strength,
                                   float shininess)
{
    struct material *edited = edit(scene, material, IS_AMOUNT("highlight", strength, shininess));
    if (!edited)
        return -EINVAL;
    edited->specular = color_grey(strength);
    edited->shininess = shininess;
    return 0;
}

int vitrine_material_set_double_sided(struct vitrine_scene *scene, int material, bool double_sided)
{
    struct material *edited = edit(scene, material, true);
    if (!edited)
        return -EINVAL;
    edited->double_sided = double_sided;
    return 0;
}

static bool has_maps(const struct material *material)
{
    for (int slot = 0; slot < MAP_SLOT_COUNT; slot++)
        if (material->maps[slot].image != NONE)
            return true;
    return false;
}

int vitrine_material_set_texture(struct vitrine_scene *scene, int material, int width, int height,
                                 const uint8_t *pixels)
{
    if (!pixels)
        return REFUSE("there are no pixels");
    struct material *edited =
        edit(scene, material, IN_RANGE("texture size", 1, TEXTURE_MAX_SIDE, width, height));
    if (!edited)
        return -EINVAL;
    if (has_maps(edited))
        return FAIL(-EEXIST, "material %d has a texture already", material);

    struct image image;
    if (image_init(&image, (uint32_t)width, (uint32_t)height) < 0)
        return error_no_memory(last_error());
    const size_t count = (size_t)width * (size_t)height;
    memcpy(image.pixels, pixels, count * sizeof *image.pixels);
    const bool opaque = image_is_opaque(&image);
    const int32_t number = scene_add_image(handle_extend(scene), &image);
    if (number < 0)
        return note_no_memory(number);
    edited->maps[MAP_COLOR].image = number;
    if (opaque)
        return 0;
    edited->alpha_mode = ALPHA_BLEND;
    if ((size_t)material < scene->fades.count)
        scene->fades.items[material].before = ALPHA_BLEND;
    return 0;
}
