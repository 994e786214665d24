/* Turns the images that materials name into textures, interleaving the maps that can share one. */
#include "scene/bundles.h"

#include <errno.h>

enum {
    SHARING_SLOTS = 1 << MAP_COLOR | 1 << MAP_EMISSIVE | 1 << MAP_NORMAL | 1 << MAP_METAL_ROUGH |
                    1 << MAP_OCCLUSION,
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

/* Takes out of `left` its first map, and all that can share a texture with that one. */
static struct texture_plan plan_next(const struct scene *scene, const struct map *maps,
                                     uint32_t *left)
{
    const int first = __builtin_ctz(*left);
    struct texture_plan plan = { .sampler = maps[first].sampler };
    for (int slot = 0; slot < MAP_SLOT_COUNT; slot++) {
        const bool joins = slot == first || ((*left & SHARING_SLOTS) >> slot & 1 &&
                                             can_share(scene, &maps[first], &maps[slot]));
        plan.images[slot] = joins ? maps[slot].image : NONE;
        *left &= ~((uint32_t)joins << slot);
    }
    return plan;
}

static uint32_t slots_in_use(const struct map *maps)
{
    uint32_t slots = 0;
    for (int slot = 0; slot < MAP_SLOT_COUNT; slot++)
        slots |= (uint32_t)(maps[slot].image != NONE) << slot;
    return slots;
}

static bool plan_background(const struct background *background, struct texture_plan *plan)
{
    *plan = (struct texture_plan){ .sampler = { { WRAP_CLAMP, WRAP_CLAMP }, FILTER_TRILINEAR } };
    for (int slot = 0; slot < MAP_SLOT_COUNT; slot++)
        plan->images[slot] = slot == MAP_COLOR ? background->image : NONE;
    return background->kind == BACKGROUND_PICTURE && background->image != NONE;
}

/* A bit for each component that is stored. */
static uint32_t components_of(enum map_slot slot, bool omits_alpha)
{
    enum { RED = 1, GREEN = 2, BLUE = 4, RGB = 7, RGBA = 15 };
    switch (slot) {
    case MAP_COLOR:
        return omits_alpha ? RGB : RGBA;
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

/* Two colours without an alpha fill three pairs exactly. */
static bool may_omit_alpha(const struct texture_plan *plan)
{
    return plan->images[MAP_COLOR] != NONE && plan->images[MAP_EMISSIVE] != NONE;
}

/* Fills a texel pair by pair, colours first. A lone map's components keep their order. */
static struct texture_recipe lay_out(const struct scene *scene, const struct texture_plan *plan,
                                     bool omits_alpha, struct map_bundle *bundle)
{
    static const uint8_t pair_order[] = { 0, 2, 1, 3 };
    struct texture_recipe recipe = { .sampler = plan->sampler };
    *bundle = (struct map_bundle){ 0 };
    memset(bundle->bytes, NO_BYTE, sizeof bundle->bytes);
    uint32_t count = 0;
    for (enum map_slot slot = 0; slot < MAP_SLOT_COUNT; slot++) {
        if (plan->images[slot] == NONE)
            continue;
        bundle->slots |= 1U << slot;
        const struct image *image = &scene->images.items[plan->images[slot]];
        const uint32_t components = components_of(slot, omits_alpha);
        const bool is_color = map_slot_is_color(slot);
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
    recipe.has_normal = bundle->slots >> MAP_NORMAL & 1;
    memcpy(recipe.normal_bytes, bundle->bytes[MAP_NORMAL], sizeof recipe.normal_bytes);
    return recipe;
}

static const struct map_bundle *find_bundle(const struct scene *scene,
                                            const struct texture_plan *plan)
{
    for (size_t i = 0; i < scene->textures.count; i++) {
        const struct scene_texture *known = &scene->textures.items[i];
        if (!memcmp(known->images, plan->images, sizeof plan->images) &&
            same_sampler(known->bundle.texture->sampler, plan->sampler))
            return &known->bundle;
    }
    return NULL;
}

/* Takes over the bundle's texture. */
static int add_bundle(struct scene *scene, const struct texture_plan *plan,
                      const struct map_bundle *bundle)
{
    struct scene_texture *added = ARRAY_APPEND(&scene->textures);
    if (!added) {
        texture_destroy(bundle->texture);
        return -ENOMEM;
    }
    added->bundle = *bundle;
    memcpy(added->images, plan->images, sizeof plan->images);
    return 0;
}

/* Leaves the bundle's texture NULL if an image was released by an earlier preparation. */
static int make_bundle(struct scene *scene, const struct texture_plan *plan,
                       struct map_bundle *bundle, struct pool *pool)
{
    const struct map_bundle *known = find_bundle(scene, plan);
    *bundle = known ? *known : (struct map_bundle){ 0 };
    if (known)
        return 0;
    const struct image *images = scene->images.items;
    for (int slot = 0; slot < MAP_SLOT_COUNT; slot++)
        if (plan->images[slot] != NONE && !images[plan->images[slot]].pixels)
            return 0;
    const bool omits_alpha =
        may_omit_alpha(plan) && image_is_opaque(&images[plan->images[MAP_COLOR]]);
    const struct texture_recipe recipe = lay_out(scene, plan, omits_alpha, bundle);
    bundle->texture = texture_create(&recipe, pool);
    return bundle->texture ? add_bundle(scene, plan, bundle) : -ENOMEM;
}

static int bundle_maps(struct scene *scene, struct material *material, struct pool *pool)
{
    for (uint32_t left = slots_in_use(material->maps); left;) {
        const struct texture_plan plan = plan_next(scene, material->maps, &left);
        struct map_bundle bundle;
        if (make_bundle(scene, &plan, &bundle, pool))
            return -ENOMEM;
        if (bundle.texture)
            material->bundles[material->bundle_count++] = bundle;
    }
    return 0;
}

static int prepare_background(struct scene *scene, struct pool *pool)
{
    struct texture_plan plan;
    struct map_bundle bundle;
    if (scene->background.picture || !plan_background(&scene->background, &plan))
        return 0;
    if (make_bundle(scene, &plan, &bundle, pool))
        return -ENOMEM;
    scene->background.picture = bundle.texture;
    return 0;
}

int scene_prepare_textures(struct scene *scene, struct pool *pool)
{
    for (size_t i = 0; i < scene->materials.count; i++) {
        struct material *material = &scene->materials.items[i];
        if (material->bundle_count == 0 && bundle_maps(scene, material, pool))
            return -ENOMEM;
    }
    if (prepare_background(scene, pool))
        return -ENOMEM;

    for (size_t i = 0; i < scene->textures.count; i++)
        for (int slot = 0; slot < MAP_SLOT_COUNT; slot++) {
            const int32_t image = scene->textures.items[i].images[slot];
            if (image != NONE) {
                free(scene->images.items[image].pixels);
                scene->images.items[image].pixels = NULL;
            }
        }
    return 0;
}

static int add_plan(struct texture_plans *plans, const struct texture_plan *plan)
{
    for (size_t i = 0; i < plans->list.count; i++)
        if (!memcmp(&plans->list.items[i], plan, sizeof *plan))
            return 0;
    struct texture_plan *added = ARRAY_APPEND(&plans->list);
    if (added)
        *added = *plan;
    return added ? 0 : -ENOMEM;
}

int scene_plan_textures(const struct scene *scene, struct texture_plans *plans)
{
    struct texture_plan plan;
    for (size_t i = 0; i < scene->materials.count; i++) {
        const struct map *maps = scene->materials.items[i].maps;
        for (uint32_t left = slots_in_use(maps); left;) {
            plan = plan_next(scene, maps, &left);
            if (add_plan(plans, &plan))
                return -ENOMEM;
        }
    }
    return plan_background(&scene->background, &plan) ? add_plan(plans, &plan) : 0;
}

bool scene_get_texels(const struct scene *scene, const struct texture_plan *plan,
                      struct stored_texels *texels)
{
    enum { ALPHA = 3 };
    const struct map_bundle *bundle = find_bundle(scene, plan);
    if (bundle)
        *texels = (struct stored_texels){
            .words = bundle->texture->words,
            .word_count = bundle->texture->word_count,
            .omits_alpha = may_omit_alpha(plan) && bundle->bytes[MAP_COLOR][ALPHA] == NO_BYTE,
        };
    return bundle;
}

int scene_borrow_texels(struct scene *scene, const struct texture_plan *plan,
                        const struct stored_texels *texels)
{
    if (texels->omits_alpha && !may_omit_alpha(plan))
        return -EPROTO;
    struct map_bundle bundle;
    const struct texture_recipe recipe = lay_out(scene, plan, texels->omits_alpha, &bundle);
    bundle.texture = texture_create_borrowing(&recipe, texels->words, texels->word_count);
    return bundle.texture ? add_bundle(scene, plan, &bundle) : -EPROTO;
}
