/* A stack of layers is blended from the bottom up, in linear light, as chapter 5 of the materials
 * extension says. The renderer can do this much of it:
 *
 *     (the corners' colours x a colour map), and over that one more texture
 *
 * So a texture on top is left to it. What lies below becomes colours if it has no texture, and
 * otherwise a new picture. */
#include "import/3mf/layers.h"

#include <stdio.h>

#include "import/3mf/slicer.h"
#include "import/look/picture.h"
#include "import/look/surface.h"
#include "import/look/textures.h"

/* Each different colour beneath a texture needs a picture of its own. */
enum { MAX_BAKED = 64 };

struct stack_layer {
    const struct property_group *group;
    const struct group_item *items[3];
    bool multiplies;
};

static bool is_texture(const struct stack_layer *layer)
{
    return layer->group->kind == GROUP_TEXTURE;
}

/* The bottom layer is opaque. */
static uint32_t blend(const struct stack_layer *layers, const uint32_t *colors, size_t count)
{
    struct color sum = color_unpack(colors[0]);
    for (size_t i = 1; i < count; i++) {
        const struct color over = color_unpack(colors[i]);
        const float alpha = (float)(colors[i] >> 24) / UINT8_MAX;
        sum = layers[i].multiplies
                  ? (struct color){ sum.r * over.r, sum.g * over.g, sum.b * over.b }
                  : color_add(color_scale(over, alpha), color_scale(sum, 1 - alpha));
    }
    return color_pack_linear(sum);
}

static void set_colors(const struct stack_layer *layers, size_t count, struct soup *soup)
{
    for (int corner = 0; corner < 3; corner++) {
        uint32_t colors[MAX_LAYERS] = { 0 };
        for (size_t i = 0; i < count; i++)
            colors[i] = layers[i].items[corner]->color;
        soup->corners.items[corner].color = blend(layers, colors, count);
    }
}

/* `second` may be NULL. */
static void set_uvs(const struct stack_layer *first, const struct stack_layer *second,
                    struct soup *soup)
{
    for (int corner = 0; corner < 3; corner++) {
        soup->corners.items[corner].uv = (uint32_t)soup->uvs.count;
        PUSH(&soup->uvs, first->items[corner]->uv);
        while (second && soup->second_uvs.count < soup->uvs.count)
            PUSH(&soup->second_uvs, second->items[corner]->uv);
    }
}

static void fill_baked(const struct image *out, const struct stack_layer *layers,
                       const struct image *pictures, size_t count)
{
    uint32_t colors[MAX_LAYERS] = { 0 }, previous[MAX_LAYERS] = { 0 }, blended = 0;
    for (size_t i = 0; i < count; i++)
        colors[i] = layers[i].items[0]->color;
    for (size_t pixel = 0; pixel < (size_t)out->width * out->height; pixel++) {
        for (size_t i = 0; i < count; i++) {
            const size_t x = pixel % out->width * pictures[i].width / out->width;
            const size_t y = pixel / out->width * pictures[i].height / out->height;
            if (pictures[i].pixels)
                memcpy(&colors[i], pictures[i].pixels[y * pictures[i].width + x], sizeof *colors);
        }
        if (blended == 0 || memcmp(colors, previous, sizeof colors) != 0)
            blended = blend(layers, memcpy(previous, colors, sizeof colors), count);
        memcpy(out->pixels[pixel], &blended, sizeof blended);
    }
}

static int32_t bake(struct import *import, const struct stack_layer *layers, size_t count)
{
    struct image pictures[MAX_LAYERS] = { 0 };
    uint32_t width = 1, height = 1;
    for (size_t i = 0; i < count; i++) {
        if (!is_texture(&layers[i]))
            continue;
        const struct bytes *file = &import->textures.items[layers[i].group->map.image].bytes;
        struct error error; /* told of when all pictures are decoded */
        if (picture_decode(&pictures[i], file->data, file->size, false, &error) < 0)
            pictures[i] = (struct image){ 0 };
        width = MAX(width, pictures[i].width);
        height = MAX(height, pictures[i].height);
    }
    const int32_t image = textures_add_blank(import, width, height);
    if (image != NONE)
        fill_baked(&import->scene->images.items[image], layers, pictures, count);
    for (size_t i = 0; i < count; i++)
        image_finish(&pictures[i]);
    return image;
}

/* One picture holds the layers only if their textures lie alike, and their colours are even. */
static bool can_bake(const struct stack_layer *layers, size_t count,
                     const struct stack_layer *texture)
{
    for (size_t i = 0; i < 3 * count; i++) {
        const struct stack_layer *layer = &layers[i / 3];
        const struct uv uv = layer->items[i % 3]->uv, wanted = texture->items[i % 3]->uv;
        if (is_texture(layer) ? uv.u != wanted.u || uv.v != wanted.v
                              : layer->items[i % 3]->color != layer->items[0]->color)
            return false;
    }
    return true;
}

/* The layers as one map that lies as `texture`, the first among them, does. */
static struct map flatten(struct property_groups *properties, const struct stack_layer *layers,
                          size_t count, const struct stack_layer *texture)
{
    struct import *import = properties->package->import;
    char key[MAX_LAYERS * 32] = "", *end = key;
    for (size_t i = 0; i < count; i++)
        end += sprintf(end, " %d %x %d", layers[i].group->map.image, layers[i].items[0]->color,
                       layers[i].multiplies);
    int32_t image = dictionary_find(&import->texture_indices, "stack%s", key);
    if (image == NONE && properties->baked_count < MAX_BAKED) {
        properties->baked_count++;
        image = bake(import, layers, count);
        dictionary_add(&import->texture_indices, image, "stack%s", key);
    }
    if (image == NONE || !can_bake(layers, count, texture))
        import_warn(import, "its layers are too intricate to blend, and are drawn more simply");
    struct map map = texture->group->map;
    map.image = image != NONE ? image : map.image;
    return map;
}

static int32_t material_for(struct import *import, const struct map *below, const struct map *top,
                            bool multiplies)
{
    char key[80];
    snprintf(key, sizeof key, "layered %d %d %d %d %d %d %d", below->image, below->sampler.wrap[0],
             below->sampler.wrap[1], top->image, top->sampler.wrap[0], top->sampler.wrap[1],
             multiplies);
    int32_t material = dictionary_find(&import->texture_indices, "%s", key);
    if (material != NONE)
        return material;
    struct surface surface;
    surface_init(&surface, NULL);
    surface.material.color = color_grey(1);
    surface.material.maps[MAP_COLOR] = *below;
    surface.material.maps[MAP_LAYER] = *top;
    surface.material.maps[MAP_LAYER].uv_set = below->image != NONE;
    surface.material.layer_blend = multiplies ? LAYER_MULTIPLY : LAYER_MIX;
    material = surface_add(import, &surface);
    dictionary_add(&import->texture_indices, material, "%s", key);
    return material;
}

static int apply_stack(struct property_groups *properties, const struct stack_layer *layers,
                       size_t count, struct soup *soup)
{
    const struct stack_layer *top =
        count > 1 && is_texture(&layers[count - 1]) ? &layers[--count] : NULL;
    const struct stack_layer *texture = NULL;
    for (size_t i = count; i-- > 0;)
        texture = is_texture(&layers[i]) ? &layers[i] : texture;
    if (!texture)
        set_colors(layers, count, soup);
    else if (!is_texture(&layers[count - 1]) && layers[count - 1].multiplies)
        set_colors(&layers[--count], 1, soup);
    else
        for (int corner = 0; corner < 3; corner++)
            soup->corners.items[corner].color = 0;
    if (!texture && !top)
        return 0;
    set_uvs(texture ?: top, texture ? top : NULL, soup);
    const struct map below = texture ? flatten(properties, layers, count, texture) : MAP_BLANK;
    const int32_t material = material_for(soup->import, &below, top ? &top->group->map : &MAP_BLANK,
                                          top && top->multiplies);
    soup_set_material(soup, MAX(material, NONE));
    return MIN(material, 0);
}

static bool pick_items(struct stack_layer *layer, const int32_t picks[3])
{
    for (int corner = 0; corner < 3; corner++)
        if (!(layer->items[corner] = group_item_at(layer->group, picks[corner])))
            return false;
    return true;
}

/* Layers that lead nowhere are passed over. One that multiplies a material hides it. */
static size_t list_layers(struct property_groups *properties, const struct stack_layer *stack,
                          struct stack_layer layers[MAX_LAYERS])
{
    size_t count = 0;
    for (size_t i = 0; i < stack->group->layer_count; i++) {
        struct stack_layer layer = { properties_find(properties, stack->group->layers[i]),
                                     .multiplies = stack->group->multiplies[i] };
        const int32_t picks[] = { stack->items[0]->picks[i], stack->items[1]->picks[i],
                                  stack->items[2]->picks[i] };
        if (!pick_items(&layer, picks) || layer.group->kind == GROUP_STACKS ||
            (is_texture(&layer) && layer.group->map.image == NONE))
            continue;
        if (count == 1 && layer.multiplies && layers[0].group->kind == GROUP_MATERIALS)
            count = 0;
        layers[count++] = layer;
    }
    return count;
}

int layers_apply(struct property_groups *properties, int32_t group_id, const int32_t picks[3],
                 struct soup *soup)
{
    struct stack_layer chosen = { properties_find(properties, group_id) };
    if (!pick_items(&chosen, picks))
        return 0;
    if (chosen.group->kind == GROUP_STACKS) {
        struct stack_layer layers[MAX_LAYERS];
        const size_t count = list_layers(properties, &chosen, layers);
        return count > 0 ? apply_stack(properties, layers, count, soup) : 0;
    }
    for (int corner = 0; corner < 3; corner++)
        soup->corners.items[corner].color = color_make_visible(chosen.items[corner]->color);
    soup_set_material(soup, chosen.group->material);
    if (chosen.group->material != NONE)
        set_uvs(&chosen, NULL, soup);
    return 0;
}
