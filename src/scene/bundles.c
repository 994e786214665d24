/* Turns the images that materials name into textures, interleaving the maps that can share one. */
#include "scene/scene.h"

#include <errno.h>

enum {
    SHARING_SLOTS = 1 << MAP_COLOR | 1 << MAP_EMISSIVE | 1 << MAP_NORMAL | 1 << MAP_METAL_ROUGH |
                    1 << MAP_OCCLUSION,
    COLOR_SLOTS =
        1 << MAP_COLOR | 1 << MAP_EMISSIVE | 1 << MAP_SHEEN | 1 << MAP_LAYER | 1 << MAP_SPHERE,
};

static bool same_sampler(struct sampler a, struct sampler b)
{
    return a.wrap[0] == b.wrap[0] && a.wrap[1] == b.wrap[1] && a.filter == b.filter;
}

static bool can_share(const struct scene *scene, const struct map *a, const struct map *b)
{
    const struct image *first = &scene->images.items[a->image];
    const struct image *second = &scene->images.items[b->image];
    return first->width == second->width && first->height == second->height &&
           maps_lie_alike(a, b) && same_sampler(a->sampler, b->sampler);
}

/* A bit for each component that is stored. */
static uint32_t components_of(const struct image *image, enum map_slot slot, uint32_t slots)
{
    enum { RED = 1, GREEN = 2, BLUE = 4, RGB = 7, RGBA = 15 };
    switch (slot) {
    case MAP_COLOR:
        /* Two colours without an alpha fill three pairs exactly. */
        return slots >> MAP_EMISSIVE & 1 && image_is_opaque(image) ? RGB : RGBA;
    case MAP_EMISSIVE:
    case MAP_NORMAL:
        return RGB;
    case MAP_METAL_ROUGH:
        return GREEN | BLUE;
    case MAP_OCCLUSION:
        return RED;
    default:
        return RGBA;
    }
}

/* Fills a texel pair by pair, colours first. A lone map's components keep their order. */
static struct texture_recipe lay_out(const struct scene *scene, const struct map *maps,
                                     struct map_bundle *bundle)
{
    static const uint8_t pair_order[] = { 0, 2, 1, 3 };
    struct texture_recipe recipe = { .sampler = maps[__builtin_ctz(bundle->slots)].sampler };
    memset(bundle->bytes, NO_BYTE, sizeof bundle->bytes);
    uint32_t count = 0;
    for (uint32_t left = bundle->slots; left; left &= left - 1) {
        const enum map_slot slot = (enum map_slot)__builtin_ctz(left);
        const struct image *image = &scene->images.items[maps[slot].image];
        const uint32_t components = components_of(image, slot, bundle->slots);
        const bool is_color = COLOR_SLOTS >> slot & 1;
        if (!is_color)
            count = MAX(count, 2 * recipe.root_pairs);
        for (int i = 0; i < 4; i++) {
            const uint8_t component = pair_order[i];
            if (!(components >> component & 1))
                continue;
            const uint8_t byte = (uint8_t)(count / 4 * 4 + pair_order[count % 4]);
            recipe.channels[byte] =
                (struct texture_channel){ image, component, is_color && component < 3 };
            bundle->bytes[slot][component] = byte;
            count++;
        }
        recipe.pair_count = DIVIDE_UP(count, 2);
        if (is_color)
            recipe.root_pairs = recipe.pair_count;
    }
    return recipe;
}

/* Leaves the bundle's texture NULL if an image was released by an earlier preparation. */
static int find_texture(struct scene *scene, const struct map *maps, struct map_bundle *bundle,
                        struct pool *pool)
{
    const struct sampler sampler = maps[__builtin_ctz(bundle->slots)].sampler;
    struct scene_texture wanted;
    bool has_pixels = true;
    for (int slot = 0; slot < MAP_SLOT_COUNT; slot++) {
        wanted.images[slot] = bundle->slots >> slot & 1 ? maps[slot].image : NONE;
        if (wanted.images[slot] != NONE && !scene->images.items[wanted.images[slot]].pixels)
            has_pixels = false;
    }
    for (size_t i = 0; i < scene->textures.count; i++) {
        const struct scene_texture *known = &scene->textures.items[i];
        if (!memcmp(known->images, wanted.images, sizeof wanted.images) &&
            same_sampler(known->bundle.texture->sampler, sampler)) {
            *bundle = known->bundle;
            return 0;
        }
    }
    if (!has_pixels)
        return 0;
    if (!ARRAY_RESERVE(&scene->textures, scene->textures.count + 1))
        return -ENOMEM;
    const struct texture_recipe recipe = lay_out(scene, maps, bundle);
    bundle->texture = texture_create(&recipe, pool);
    if (!bundle->texture)
        return -ENOMEM;
    wanted.bundle = *bundle;
    scene->textures.items[scene->textures.count++] = wanted;
    return 0;
}

static int bundle_maps(struct scene *scene, struct material *material, struct pool *pool)
{
    uint32_t left = 0;
    for (int slot = 0; slot < MAP_SLOT_COUNT; slot++)
        left |= (uint32_t)(material->maps[slot].image != NONE) << slot;
    while (left) {
        const int first = __builtin_ctz(left);
        struct map_bundle bundle = { .slots = 1U << first };
        for (int slot = first + 1; slot < MAP_SLOT_COUNT; slot++)
            if ((left & SHARING_SLOTS) >> slot & 1 &&
                can_share(scene, &material->maps[first], &material->maps[slot]))
                bundle.slots |= 1U << slot;
        left &= ~bundle.slots;
        if (find_texture(scene, material->maps, &bundle, pool))
            return -ENOMEM;
        if (bundle.texture)
            material->bundles[material->bundle_count++] = bundle;
    }
    return 0;
}

static int prepare_background(struct scene *scene, struct pool *pool)
{
    struct background *background = &scene->background;
    if (background->kind != BACKGROUND_PICTURE || background->picture || background->image == NONE)
        return 0;
    const struct map maps[MAP_SLOT_COUNT] = { [MAP_COLOR] = {
                                                  .image = background->image,
                                                  .sampler = { { WRAP_CLAMP, WRAP_CLAMP },
                                                               FILTER_TRILINEAR },
                                              } };
    struct map_bundle bundle = { .slots = 1 << MAP_COLOR };
    const int result = find_texture(scene, maps, &bundle, pool);
    background->picture = bundle.texture;
    return result;
}

int scene_prepare_textures(struct scene *scene, struct pool *pool)
{
    const size_t known = scene->textures.count;
    for (size_t i = 0; i < scene->materials.count; i++) {
        struct material *material = &scene->materials.items[i];
        if (material->bundle_count == 0 && bundle_maps(scene, material, pool))
            return -ENOMEM;
    }
    if (prepare_background(scene, pool))
        return -ENOMEM;

    for (size_t i = known; i < scene->textures.count; i++)
        for (int slot = 0; slot < MAP_SLOT_COUNT; slot++) {
            const int32_t image = scene->textures.items[i].images[slot];
            if (image != NONE) {
                free(scene->images.items[image].pixels);
                scene->images.items[image].pixels = NULL;
            }
        }
    return 0;
}
