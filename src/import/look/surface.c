#include "import/look/surface.h"

#include "import/look/gloss.h"
#include "import/look/mixing.h"
#include "import/look/textures.h"
#include "scene/relief.h"

#define DEFAULT_GREY 0.6f
/* How high white stands in a bump map, in widths of the picture. */
#define BUMP_DEPTH 0.004

void surface_init(struct surface *surface, const char *name)
{
    *surface = (struct surface){ .coat_normal_scale = 1 };
    material_init(&surface->material);
    surface->material.name = name_copy(name);
    surface->material.color = color_grey(DEFAULT_GREY);
    surface->material.metallic = 0;
    surface->material.roughness = 0.5f;
    for (int i = 0; i < EXTRA_COUNT; i++)
        surface->extras[i] = MAP_BLANK;
}

void map_flip_vertically(struct map *map)
{
    float *u = map->transform[0], *v = map->transform[1];
    u[2] += u[1];
    u[1] = 0 - u[1];
    v[0] = 0 - v[0];
    v[2] = 1 - v[1] - v[2];
}

int32_t surface_add(struct import *import, struct surface *surface)
{
    const int result = import_spend(import, RESOURCE_ITEMS, 1);
    if (result < 0) {
        free(surface->material.name);
        return result;
    }
    surface->index = must(scene_add_material(import->scene, &surface->material));
    PUSH(&import->surfaces, *surface);
    return surface->index;
}

int32_t surface_add_textured(struct import *import, int32_t image)
{
    struct surface surface;
    surface_init(&surface, NULL);
    surface.material.maps[MAP_COLOR].image = image;
    return surface_add(import, &surface);
}

static int compare_index(const void *index, const void *surface)
{
    return *(const int32_t *)index - ((const struct surface *)surface)->index;
}

const struct surface *surface_of(const struct import *import, int32_t material)
{
    if (import->surfaces.count == 0)
        return NULL;
    return bsearch(&material, import->surfaces.items, import->surfaces.count,
                   sizeof(struct surface), compare_index);
}

bool surface_has_color_map(const struct import *import, int32_t material)
{
    return material != NONE &&
           import->scene->materials.items[material].maps[MAP_COLOR].image != NONE;
}

struct coverage {
    size_t clear, partial, solid;
};

static struct coverage measure_alpha(const struct image *image)
{
    enum { MARGIN = 16 };
    struct coverage coverage = { 0 };
    for (size_t i = 0; image->pixels && i < pixel_count(image); i += sample_step(image)) {
        const uint8_t alpha = image->pixels[i][ALPHA];
        *(alpha < MARGIN               ? &coverage.clear
          : alpha > UINT8_MAX - MARGIN ? &coverage.solid
                                       : &coverage.partial) += 1;
    }
    return coverage;
}

static void mix_opacity(const void *channel, const uint8_t color[4], const uint8_t opacity[4],
                        uint8_t out[4])
{
    memcpy(out, color, 3);
    out[ALPHA] = opacity[*(const int *)channel];
}

static void bake_opacity(struct import *import, struct material *material, const struct map *map)
{
    struct map *color = &material->maps[MAP_COLOR];
    const struct image opacity = image_of(import, map);
    if (opacity.pixels && map->image != color->image) {
        const struct coverage own = measure_alpha(&opacity);
        const int channel = own.clear + own.partial > 0 ? ALPHA : GREEN;
        *color = mix_maps(import, color, map, mix_opacity, &channel);
    }
    if (!(material->opacity > 0)) {
        if (!opacity.pixels)
            import_warn(import, "the material '%s' would be invisible; it is drawn opaque",
                        material->name ? material->name : "");
        material->opacity = 1;
    }
    /* Unless it was named as opacity, alpha that is no cut-out may well be a gloss mask. */
    const struct image image = image_of(import, color);
    const struct coverage coverage = measure_alpha(&image);
    const bool is_cut_out = coverage.clear > 0 && coverage.solid > 2 * coverage.partial;
    if (material->opacity < 1 ||
        (opacity.pixels && !is_cut_out && coverage.clear + coverage.partial > 0))
        material->alpha_mode = ALPHA_BLEND;
    else if (is_cut_out)
        material->alpha_mode = ALPHA_MASK;
}

/* Heights are grey, and normals mostly point out of the picture, which is blue. */
static bool is_normal_map(const struct image *image)
{
    int64_t blueness = 0, count = 0;
    for (size_t i = 0; i < pixel_count(image); i += sample_step(image), count++)
        blueness += 2 * image->pixels[i][BLUE] - image->pixels[i][RED] - image->pixels[i][GREEN];
    return blueness > count * 100;
}

static void bake_bump(struct import *import, struct material *material, const struct map *map)
{
    const struct image bump = image_of(import, map);
    struct map *normal = &material->maps[MAP_NORMAL];
    if (!bump.pixels || normal->image != NONE)
        return;
    *normal = *map;
    if (is_normal_map(&bump))
        return;
    normal->image = dictionary_find(&import->texture_indices, "bump %d", map->image);
    if (normal->image != NONE)
        return;
    normal->image = textures_add_blank(import, bump.width, bump.height);
    if (normal->image == NONE)
        return;
    dictionary_add(&import->texture_indices, normal->image, "bump %d", map->image);
    struct image *normals = &import->scene->images.items[normal->image];
    image_finish(normals);
    must(relief_normal_map(normals, &bump, BUMP_DEPTH));
}

static void mix_metal_rough(const void *data, const uint8_t roughness[4], const uint8_t metallic[4],
                            uint8_t out[4])
{
    (void)data;
    memcpy(out, (uint8_t[]){ UINT8_MAX, roughness[GREEN], metallic[BLUE], UINT8_MAX }, 4);
}

static void bake_metal_rough(struct import *import, struct material *material,
                             const struct map extras[EXTRA_COUNT])
{
    const bool rough = image_of(import, &extras[EXTRA_ROUGHNESS]).pixels;
    const bool metal = image_of(import, &extras[EXTRA_METALLIC]).pixels;
    if (!rough && !metal)
        return;
    material->model = MATERIAL_PBR;
    material->roughness = rough ? 1 : material->roughness;
    material->metallic = metal ? 1 : material->metallic;
    material->maps[MAP_METAL_ROUGH] =
        mix_maps(import, &extras[EXTRA_ROUGHNESS], &extras[EXTRA_METALLIC], mix_metal_rough, NULL);
}

/* Beside a map, writers leave the colour at some grey or at black, so only a hue can be meant. And
 * highlights here take no account of energy: one both broad and strong would whiten everything. */
static void settle_colors(const struct import *import, struct material *material,
                          bool color_tints_map)
{
    const float broad = 24;
    const bool has_hue =
        material->color.r != material->color.g || material->color.g != material->color.b;
    if (image_of(import, &material->maps[MAP_COLOR]).pixels)
        material->color = color_tints_map && has_hue ? material->color : color_grey(1);
    else if (material->maps[MAP_COLOR].image != NONE && color_brightest(material->color) == 0)
        material->color = color_grey(DEFAULT_GREY);
    if (image_of(import, &material->maps[MAP_EMISSIVE]).pixels &&
        color_brightest(material->emissive) == 0)
        material->emissive = color_grey(1);
    if (material->shininess < broad)
        material->specular = color_scale(material->specular, material->shininess / broad);
}

/* Otherwise a lost map would leave the whole surface glowing white, or a mirror. */
static void replace_lost_maps(const struct import *import, struct material *material,
                              const struct surface *surface)
{
    if (surface->needs_map.emissive && !image_of(import, &material->maps[MAP_EMISSIVE]).pixels)
        material->emissive = color_grey(0);
    if (surface->needs_map.metallic && !image_of(import, &material->maps[MAP_METAL_ROUGH]).pixels)
        material->metallic = 0;
    if (surface->needs_map.specular &&
        !image_of(import, &surface->extras[EXTRA_SPECULAR_GLOSS]).pixels)
        material->specular = color_grey(DIELECTRIC_SPECULAR);
}

static void mix_scaled_normal(const void *data, const uint8_t normal[4], const uint8_t unused[4],
                              uint8_t out[4])
{
    (void)unused;
    const double middle = UINT8_MAX / 2.0, scale = *(const float *)data;
    const struct vec3 unit = vec3_normalize((struct vec3){
        (normal[RED] - middle) * scale, (normal[GREEN] - middle) * scale, normal[BLUE] - middle });
    const double channels[4] = { unit.x, unit.y, unit.z, 1 };
    for (int i = 0; i < 4; i++)
        out[i] = (uint8_t)lrint(middle + middle * channels[i]);
}

void surfaces_bake(struct import *import)
{
    for (size_t i = 0; i < import->surfaces.count; i++) {
        const struct surface *surface = &import->surfaces.items[i];
        struct material *material = &import->scene->materials.items[surface->index];
        replace_lost_maps(import, material, surface);
        if (surface->is_specular_gloss) {
            gloss_bake(import, material, &surface->extras[EXTRA_SPECULAR_GLOSS]);
        } else if (!import->is_gltf) {
            settle_colors(import, material, surface->color_tints_map);
            bake_opacity(import, material, &surface->extras[EXTRA_OPACITY]);
            bake_bump(import, material, &surface->extras[EXTRA_BUMP]);
            bake_metal_rough(import, material, surface->extras);
        }
        struct map *coat = &material->maps[MAP_CLEARCOAT_NORMAL];
        if (surface->coat_normal_scale != 1 && image_of(import, coat).pixels)
            *coat = mix_maps(import, coat, coat, mix_scaled_normal, &surface->coat_normal_scale);
    }
}
