#include "import/fbx/materials.h"

#include "base/path.h"
#include "import/look/surface.h"
#include "import/look/textures.h"
#include "import/uri.h"

/* Maya's and 3ds Max's own materials put their names before those of their properties, as in
 * "3dsMax|main|roughness". */
static const char *bare_name(const char *property)
{
    const char *bar = strrchr(property, '|');
    return bar ? bar + 1 : property;
}

/* `names` has a space on either side of each. */
static bool is_listed(const char *name, const char *names)
{
    const size_t length = strlen(name);
    for (const char *at = names; length > 0 && (at = strstr(at + 1, name));)
        if (at[-1] == ' ' && at[length] == ' ')
            return true;
    return false;
}

static const char *file_name_of(const struct fbx_object *object)
{
    static const char *const keys[] = { "RelativeFilename", "FileName", "Filename" };
    for (size_t i = 0; object && i < COUNT_OF(keys); i++)
        if (*fbx_string(fbx_child(object->record, keys[i]), 0))
            return fbx_string(fbx_child(object->record, keys[i]), 0);
    return "";
}

static const struct fbx_record *content_of(const struct fbx_object *video)
{
    const struct fbx_record *content = video ? fbx_child(video->record, "Content") : NULL;
    return content && content->value_count > 0 && content->values->size > 0 ? content : NULL;
}

/* Of several videos with one picture, only the first embeds it. */
void fbx_index_videos(struct fbx *fbx)
{
    for (size_t i = 0; i < fbx->objects.count; i++) {
        const struct fbx_object *object = &fbx->objects.items[i];
        if (fbx_is(object, "Video") && content_of(object))
            dictionary_add(&fbx->videos, (int32_t)i, "%s", path_base_name(file_name_of(object)));
    }
}

/* Text has it as base64, in any number of strings that are each padded. */
static int32_t add_embedded(struct import *import, const struct fbx_record *content,
                            const char *label)
{
    if (content->values->kind != FBX_STRING)
        return textures_add_bytes(import, label, content->values->data, content->values->size);
    size_t most = 0, size = 0;
    for (uint32_t i = 0; i < content->value_count; i++)
        most += strlen(fbx_string(content, i));
    char *picture = NEW(char, most + 1);
    for (uint32_t i = 0; i < content->value_count; i++) {
        const char *text = fbx_string(content, i);
        struct bytes piece = { memcpy(picture + size, text, strlen(text) + 1), strlen(text) };
        base64_decode(&piece);
        size += piece.size;
    }
    const int32_t image = textures_add_bytes(import, label, picture, size);
    free(picture);
    return image;
}

static int32_t add_image(struct fbx *fbx, const struct fbx_object *texture)
{
    const struct fbx_object *video = fbx_first(texture, "Video");
    const char *given = *file_name_of(texture) ? file_name_of(texture) : file_name_of(video);
    const int32_t twin = dictionary_find(&fbx->videos, "%s", path_base_name(given));
    if (!content_of(video))
        video = twin != NONE ? &fbx->objects.items[twin] : NULL;
    char *name = fbx_decode(video ? file_name_of(video) : given);
    char *label = *name ? NULL : string_format("%s", video ? video->name : texture->name);
    int32_t image = NONE;
    if (video)
        image = add_embedded(fbx->import, content_of(video), label ?: name);
    else if (*name)
        image = textures_add_file(fbx->import, fbx->import->path, name, name);
    else
        import_warn(fbx->import, "the texture '%s' is left out: it names no picture", label);
    free(label);
    free(name);
    return image;
}

/* Older writers have records where newer ones have properties. */
static struct vec3 read_placement(const struct fbx_object *texture, const char *property,
                                  const char *record_name, double fallback)
{
    const struct fbx_record *record = fbx_child(texture->record, record_name);
    const struct vec3 given = fbx_vector(texture, property, fallback);
    if (given.x != fallback || given.y != fallback)
        return given;
    return (struct vec3){ fbx_number(record, 0, fallback), fbx_number(record, 1, fallback), 0 };
}

/* Coordinates are scaled, turned and then moved. */
static void place_map(const struct fbx_object *texture, struct map *map)
{
    const struct vec3 scale = read_placement(texture, "Scaling", "ModelUVScaling", 1);
    const struct vec3 move = read_placement(texture, "Translation", "ModelUVTranslation", 0);
    const struct vec3 scale_pivot = fbx_vector(texture, "TextureScalingPivot", 0);
    const struct vec3 turn_pivot = fbx_vector(texture, "TextureRotationPivot", 0);
    const double degrees = fbx_vector(texture, "Rotation", 0).z;
    const struct vec3 inner = { scale_pivot.x * (1 - scale.x) - turn_pivot.x,
                                scale_pivot.y * (1 - scale.y) - turn_pivot.y, 0 };
    const struct vec3 offset =
        vec3_add(quat_rotate(quat_from_axis_angle((struct vec3){ 0, 0, 1 }, degrees), inner),
                 vec3_add(turn_pivot, move));
    uv_transform_init(map->transform, (double[]){ scale.x, scale.y }, -radians(degrees),
                      (double[]){ offset.x, offset.y });
    for (int row = 0; row < 2 && fbx_scalar(texture, "UVSwap", 0) != 0; row++) {
        const float from_u = map->transform[row][0];
        map->transform[row][0] = map->transform[row][1];
        map->transform[row][1] = from_u;
    }
    map_flip_vertically(map);
    map->sampler.wrap[0] = fbx_scalar(texture, "WrapModeU", 0) == 1 ? WRAP_CLAMP : WRAP_REPEAT;
    map->sampler.wrap[1] = fbx_scalar(texture, "WrapModeV", 0) == 1 ? WRAP_CLAMP : WRAP_REPEAT;
}

static uint32_t find_uv_set(const struct fbx_object *texture, const struct fbx_object *geometry)
{
    const char *wanted = fbx_string(fbx_property(texture, "UVSet"), FBX_PROPERTY_VALUE);
    uint32_t set = 0;
    FBX_EACH_CHILD (layer, geometry->record) {
        if (strcmp(layer->name, "LayerElementUV") != 0)
            continue;
        if (*wanted && !strcmp(fbx_string(fbx_child(layer, "Name"), 0), wanted))
            return set;
        set++;
    }
    return 0;
}

static struct map *map_for(const struct fbx *fbx, const struct fbx_object *material,
                           struct surface *surface, const char *name)
{
    struct map *maps = surface->material.maps, *extras = surface->extras;
    const bool is_glossiness = fbx_scalar(material, "3dsMax|main|useGlossiness", 0) == 1;
    const struct {
        const char *names;
        struct map *map;
    } known[] = {
        { " DiffuseColor DiffuseTexture baseColor base_color_map TEX_color_map ",
          &maps[MAP_COLOR] },
        { " EmissiveColor EmissiveFactor emissionColor emission_map emit_color_map "
          "TEX_emissive_map ",
          &maps[MAP_EMISSIVE] },
        { " ao_map TEX_ao_map ", &maps[MAP_OCCLUSION] },
        { " NormalMap Bump NormalTexture normalCamera bump_map norm_map TEX_normal_map ",
          &extras[EXTRA_BUMP] },
        { " TransparentColor TransparencyFactor FalloffTexture opacity opacity_map cutout_map ",
          &extras[EXTRA_OPACITY] },
        { " specularRoughness diffuseRoughness TEX_roughness_map ", &extras[EXTRA_ROUGHNESS] },
        { " roughness_map glossiness_map ", is_glossiness ? NULL : &extras[EXTRA_ROUGHNESS] },
        { " ShininessExponent Shininess ", fbx->is_from_blender ? &extras[EXTRA_ROUGHNESS] : NULL },
        { " ReflectionFactor metalness metalness_map TEX_metallic_map ", &extras[EXTRA_METALLIC] },
    };
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (is_listed(name, known[i].names))
            return known[i].map;
    return NULL;
}

static void read_map(struct fbx *fbx, const struct fbx_object *texture,
                     const struct fbx_object *geometry, struct map *map)
{
    if (fbx_is(texture, "LayeredTexture")) {
        size_t cursor = 0;
        const struct fbx_object *layers = texture;
        texture = fbx_next(layers, "Texture", &cursor);
        if (fbx_next(layers, "Texture", &cursor))
            import_warn(fbx->import, "of layered textures, all but the first are left out");
    }
    const uint32_t uv_set = texture ? find_uv_set(texture, geometry) : 0;
    if (uv_set > 1)
        import_warn(fbx->import, "textures that need a third set of coordinates are left out");
    if (!texture || uv_set > 1)
        return;
    *map = MAP_BLANK;
    map->image = add_image(fbx, texture);
    map->uv_set = uv_set;
    place_map(texture, map);
}

static void read_maps(struct fbx *fbx, const struct fbx_object *material,
                      const struct fbx_object *geometry, struct surface *surface)
{
    /* Ambient maps repeat the colour, and the rest is the lighting of Maya's own viewport. */
    static const char needless[] =
        " AmbientColor TEX_global_diffuse_cube TEX_global_specular_cube TEX_brdf_lut ";
    for (size_t i = 0; i < material->children.count; i++) {
        const struct fbx_link *link = &material->children.items[i];
        const char *name = bare_name(link->property);
        if (!*name || !(fbx_is(link->object, "Texture") || fbx_is(link->object, "LayeredTexture")))
            continue;
        struct map *map = map_for(fbx, material, surface, name);
        if (!map && !is_listed(name, needless))
            import_warn(fbx->import, "maps of the kind '%s' are left out", name);
        if (!map)
            continue;
        if (map->image == NONE || !strcmp(name, "NormalMap"))
            read_map(fbx, link->object, geometry, map);
        surface->needs_map.emissive |= map == &surface->material.maps[MAP_EMISSIVE];
    }
}

/* Blender writes linear colours, and other programs those that a screen shows. */
static struct color to_color(const struct fbx *fbx, struct vec3 given, double factor)
{
    float rgb[3];
    vec3_to_floats(vec3_scale(given, factor), rgb);
    for (int i = 0; i < 3 && !fbx->is_from_blender; i++)
        rgb[i] = srgb_to_linear(rgb[i]);
    return (struct color){ rgb[0], rgb[1], rgb[2] };
}

static void read_color(const struct fbx *fbx, const struct fbx_object *object, const char *name,
                       double factor, struct color *color)
{
    if (fbx_property(object, name))
        *color = to_color(fbx, fbx_vector(object, name, 0), factor);
}

static void read_classic(const struct fbx *fbx, const struct fbx_object *object,
                         struct material *material)
{
    read_color(fbx, object, "Diffuse", 1, &material->color);
    read_color(fbx, object, "DiffuseColor", fbx_scalar(object, "DiffuseFactor", 1),
               &material->color);
    read_color(fbx, object, "EmissiveColor", fbx_scalar(object, "EmissiveFactor", 1),
               &material->emissive);
    read_color(fbx, object, "SpecularColor", 1, &material->specular);
    material->specular =
        color_scale(material->specular, (float)fmin(fbx_scalar(object, "SpecularFactor", 1), 1));
    material->shininess = (float)fbx_scalar(object, "ShininessExponent", material->shininess);
    /* Writers disagree on the factor, but all that give an opacity mean it. */
    const struct vec3 clear = fbx_vector(object, "TransparentColor", 0);
    const double transparency =
        (clear.x + clear.y + clear.z) / 3 * fbx_scalar(object, "TransparencyFactor", 1);
    material->opacity = (float)fbx_scalar(object, "Opacity", 1 - transparency);
}

static void read_physical(const struct fbx *fbx, const struct fbx_object *object,
                          struct material *material)
{
    static const struct {
        const char *color, *metallic, *roughness, *is_inverted;
    } shaders[] = {
        { "Maya|base_color", "Maya|metallic", "Maya|roughness", "" },
        { "Maya|baseColor", "Maya|metalness", "Maya|specularRoughness", "" },
        { "3dsMax|Parameters|base_color", "3dsMax|Parameters|metalness",
          "3dsMax|Parameters|roughness", "3dsMax|Parameters|roughness_inv" },
        { "3dsMax|main|basecolor", "3dsMax|main|metalness", "3dsMax|main|roughness",
          "3dsMax|main|useGlossiness" },
    };
    for (size_t i = 0; i < COUNT_OF(shaders); i++) {
        read_color(fbx, object, shaders[i].color, 1, &material->color);
        if (!fbx_property(object, shaders[i].metallic))
            continue;
        const float roughness = (float)fbx_scalar(object, shaders[i].roughness, 0.5);
        material->model = MATERIAL_PBR;
        material->metallic = (float)fbx_scalar(object, shaders[i].metallic, 0);
        material->roughness =
            fbx_scalar(object, shaders[i].is_inverted, 0) == 1 ? 1 - roughness : roughness;
    }
    if (!fbx_property(object, "EmissiveColor"))
        read_color(fbx, object, "Maya|emissive", 1, &material->emissive);
    /* Blender's exporter writes the square of 10 (1 - roughness) as the shininess. */
    if (fbx->is_from_blender && fbx_property(object, "ShininessExponent")) {
        material->model = MATERIAL_PBR;
        material->metallic = (float)fbx_scalar(object, "ReflectionFactor", 0);
        material->roughness = 1 - sqrtf(fmaxf(material->shininess, 0)) / 10;
    }
}

int fbx_read_material(struct fbx *fbx, struct fbx_object *material,
                      const struct fbx_object *geometry)
{
    if (material->index != NONE)
        return 0;
    char *name = fbx_decode(material->name);
    struct surface surface;
    surface_init(&surface, name);
    free(name);
    read_classic(fbx, material, &surface.material);
    read_physical(fbx, material, &surface.material);
    read_maps(fbx, material, geometry, &surface);
    material->index = surface_add(fbx->import, &surface);
    return MIN(material->index, 0);
}
