#include "import/assimp/materials.h"

#include <assimp/material.h>

#include "base/path.h"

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

/* Collada's placement is Maya's: turned about the picture's middle, repeated, and moved. In other
 * formats assimp has applied it to the coordinates. */
static void place_map(const struct aiMaterial *source, enum aiTextureType type, struct map *map)
{
    float given[] = { 0, 0, 1, 1, 0 }; /* the members of aiUVTransform */
    unsigned count = COUNT_OF(given);
    aiGetMaterialFloatArray(source, AI_MATKEY_UVTRANSFORM(type, 0), given, &count);
    const double angle = radians(given[4]);
    const double turn[2][2] = { { cos(angle), -sin(angle) }, { sin(angle), cos(angle) } };
    for (int row = 0; row < 2; row++) {
        const double repeat = given[2 + row], shift = (1 - turn[row][0] - turn[row][1]) / 2;
        map->transform[row][0] = (float)(repeat * turn[row][0]);
        map->transform[row][1] = (float)(repeat * turn[row][1]);
        map->transform[row][2] = (float)(repeat * shift + given[row]);
    }
    map_flip_vertically(map);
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
    if (conversion->is_collada)
        place_map(source, type, map);
    if (aiGetMaterialTextureCount(source, type) > 1)
        import_warn(conversion->import, "of layered textures, all but the first are left out");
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

static void warn_of_unread_maps(struct import *import, const struct aiMaterial *source)
{
    static const struct {
        enum aiTextureType type;
        const char *name;
    } unread[] = {
        { aiTextureType_SPECULAR, "specular" },
        { aiTextureType_SHININESS, "shininess" },
        { aiTextureType_DISPLACEMENT, "displacement" },
        { aiTextureType_REFLECTION, "reflection" },
    };
    for (size_t i = 0; i < COUNT_OF(unread); i++)
        if (aiGetMaterialTextureCount(source, unread[i].type) > 0)
            import_warn(import, "maps of the kind '%s' are left out", unread[i].name);
}

/* These take one of assimp's keys, which stands for three arguments. */
static bool read_number(const struct aiMaterial *source, const char *key, unsigned type,
                        unsigned index, float *value)
{
    unsigned count = 1;
    return aiGetMaterialFloatArray(source, key, type, index, value, &count) == aiReturn_SUCCESS;
}

static void read_color(const struct aiMaterial *source, const char *key, unsigned type,
                       unsigned index, struct color *color, bool is_linear)
{
    struct aiColor4D found;
    if (aiGetMaterialColor(source, key, type, index, &found) != aiReturn_SUCCESS)
        return;
    *color = is_linear ? (struct color){ found.r, found.g, found.b }
                       : (struct color){ srgb_to_linear(found.r), srgb_to_linear(found.g),
                                         srgb_to_linear(found.b) };
}

/* These formats come from before linear light: but for Blender's, their colours are as a screen
 * shows them. */
static void read_factors(const struct aiMaterial *source, bool is_linear, struct material *material)
{
    float strength = 1, two_sided = 0;
    read_color(source, AI_MATKEY_COLOR_DIFFUSE, &material->color, is_linear);
    read_color(source, AI_MATKEY_BASE_COLOR, &material->color, is_linear);
    read_color(source, AI_MATKEY_COLOR_EMISSIVE, &material->emissive, is_linear);
    read_color(source, AI_MATKEY_COLOR_SPECULAR, &material->specular, is_linear);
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
    read_factors(source, conversion->has_linear_colors, &surface.material);
    read_maps(conversion, source, &surface);
    warn_of_unread_maps(conversion->import, source);
    *material = surface_add(conversion->import, &surface);
    conversion->materials[index] = *material + 1;
    return MIN(*material, 0);
}
