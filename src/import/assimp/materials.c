#include <assimp/material.h>

#include "base/path.h"
#include "import/assimp/conversion.h"
#include "import/look/surface.h"
#include "import/look/textures.h"

static int32_t add_embedded(struct import *import, const struct aiTexture *texture,
                            const char *label)
{
    if (texture->mHeight == 0)
        return textures_add_bytes(import, label, texture->pcData, texture->mWidth);
    if (texture->mWidth == 0 || MAX(texture->mWidth, texture->mHeight) > TEXTURE_MAX_SIDE)
        return NONE;
    const int32_t index = textures_add_blank(import, texture->mWidth, texture->mHeight);
    for (size_t i = 0; index != NONE && i < (size_t)texture->mWidth * texture->mHeight; i++) {
        const struct aiTexel texel = texture->pcData[i];
        memcpy(import->scene->images.items[index].pixels[i],
               (uint8_t[]){ texel.r, texel.g, texel.b, texel.a }, 4);
    }
    return index;
}

/* What is embedded wins over a file, and is shared by all references to its bare name. */
static int32_t add_image(struct conversion *conversion, const struct aiString *path)
{
    struct import *import = conversion->import;
    const unsigned long embedded = path->data[0] == '*'
                                       ? strtoul(path->data + 1, NULL, 10)
                                       : (unsigned long)dictionary_find(&conversion->embedded, "%s",
                                                                        path_base_name(path->data));
    char *name = assimp_text(path);
    const int32_t image =
        embedded < conversion->source->mNumTextures
            ? add_embedded(import, conversion->source->mTextures[embedded], path_base_name(name))
            : textures_add_file(import, import->path, name, name);
    free(name);
    return image;
}

static void read_map(struct conversion *conversion, const struct aiMaterial *source,
                     enum aiTextureType type, struct map *map)
{
    struct aiString path;
    unsigned uv_set = 0;
    enum aiTextureMapMode modes[3] = { aiTextureMapMode_Wrap, aiTextureMapMode_Wrap };
    if (map->image != NONE ||
        aiGetMaterialTexture(source, type, 0, &path, NULL, &uv_set, NULL, NULL, modes, NULL) !=
            aiReturn_SUCCESS ||
        path.length == 0)
        return;
    map->image = add_image(conversion, &path);
    map->uv_set = uv_set == 1;
    for (int axis = 0; axis < 2; axis++)
        map->sampler.wrap[axis] = modes[axis] == aiTextureMapMode_Wrap     ? WRAP_REPEAT
                                  : modes[axis] == aiTextureMapMode_Mirror ? WRAP_MIRROR
                                                                           : WRAP_CLAMP;
}

static void read_maps(struct conversion *conversion, const struct aiMaterial *source,
                      struct surface *surface)
{
    struct map *maps = surface->material.maps;
    const struct {
        enum aiTextureType type;
        struct map *map;
    } uses[] = {
        { aiTextureType_BASE_COLOR, &maps[MAP_COLOR] },
        { aiTextureType_DIFFUSE, &maps[MAP_COLOR] },
        { aiTextureType_EMISSION_COLOR, &maps[MAP_EMISSIVE] },
        { aiTextureType_EMISSIVE, &maps[MAP_EMISSIVE] },
        { aiTextureType_AMBIENT_OCCLUSION, &maps[MAP_OCCLUSION] },
        { aiTextureType_NORMALS, &surface->extras[EXTRA_BUMP] },
        { aiTextureType_NORMAL_CAMERA, &surface->extras[EXTRA_BUMP] },
        { aiTextureType_HEIGHT, &surface->extras[EXTRA_BUMP] },
        { aiTextureType_OPACITY, &surface->extras[EXTRA_OPACITY] },
        { aiTextureType_DIFFUSE_ROUGHNESS, &surface->extras[EXTRA_ROUGHNESS] },
        { aiTextureType_METALNESS, &surface->extras[EXTRA_METALLIC] },
    };
    for (size_t i = 0; i < COUNT_OF(uses); i++)
        read_map(conversion, source, uses[i].type, uses[i].map);
    surface->needs_map.emissive = aiGetMaterialTextureCount(source, aiTextureType_EMISSIVE) > 0;
}

/* These take one of assimp's keys, which stands for three arguments. */
static bool read_number(const struct aiMaterial *source, const char *key, unsigned type,
                        unsigned index, float *value)
{
    unsigned count = 1;
    return aiGetMaterialFloatArray(source, key, type, index, value, &count) == aiReturn_SUCCESS;
}

/* These formats come from before linear light: their colours are as a screen shows them. */
static void read_color(const struct aiMaterial *source, const char *key, unsigned type,
                       unsigned index, struct color *color)
{
    struct aiColor4D found;
    if (aiGetMaterialColor(source, key, type, index, &found) == aiReturn_SUCCESS)
        *color = (struct color){ srgb_to_linear(found.r), srgb_to_linear(found.g),
                                 srgb_to_linear(found.b) };
}

static void read_factors(const struct aiMaterial *source, struct material *material)
{
    float strength = 1, two_sided = 0;
    read_color(source, AI_MATKEY_COLOR_DIFFUSE, &material->color);
    read_color(source, AI_MATKEY_BASE_COLOR, &material->color);
    read_color(source, AI_MATKEY_COLOR_EMISSIVE, &material->emissive);
    read_color(source, AI_MATKEY_COLOR_SPECULAR, &material->specular);
    read_number(source, AI_MATKEY_SHININESS, &material->shininess);
    read_number(source, AI_MATKEY_SHININESS_STRENGTH, &strength);
    read_number(source, AI_MATKEY_OPACITY, &material->opacity);
    read_number(source, AI_MATKEY_TWOSIDED, &two_sided);
    material->specular = color_scale(material->specular, fminf(strength, 1));
    material->double_sided = two_sided != 0;
    if (read_number(source, AI_MATKEY_METALLIC_FACTOR, &material->metallic)) {
        material->model = MATERIAL_PBR;
        read_number(source, AI_MATKEY_ROUGHNESS_FACTOR, &material->roughness);
    }
}

int assimp_convert_material(struct conversion *conversion, uint32_t index, int32_t *material)
{
    *material = index < conversion->source->mNumMaterials ? conversion->materials[index] - 1 : NONE;
    if (index >= conversion->source->mNumMaterials || *material != NONE)
        return 0;
    const struct aiMaterial *source = conversion->source->mMaterials[index];
    struct aiString given = { 0 };
    aiGetMaterialString(source, AI_MATKEY_NAME, &given);
    const bool is_made_up =
        !strcmp(given.data, AI_DEFAULT_MATERIAL_NAME) || !strcmp(given.data, "%%%DEFAULT");
    if (is_made_up && aiGetMaterialTextureCount(source, aiTextureType_DIFFUSE) == 0)
        return 0;
    char *name = assimp_text(&given);
    struct surface surface;
    surface_init(&surface, name);
    free(name);
    read_factors(source, &surface.material);
    read_maps(conversion, source, &surface);
    *material = surface_add(conversion->import, &surface);
    conversion->materials[index] = *material + 1;
    return MIN(*material, 0);
}
