#include "import/gltf/gltf.h"

static bool is_among(const char *name, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!strcmp(name, names[i]))
            return true;
    return false;
}

static bool is_supported(const char *name)
{
    static const char *const supported[] = {
        "EXT_mesh_gpu_instancing",
        "EXT_meshopt_compression",
        "EXT_texture_webp",
        "KHR_draco_mesh_compression",
        "KHR_gaussian_splatting",
        "KHR_gaussian_splatting_compression_spz_2",
        "KHR_lights_punctual",
        "KHR_materials_anisotropy",
        "KHR_materials_clearcoat",
        "KHR_materials_diffuse_transmission",
        "KHR_materials_dispersion",
        "KHR_materials_emissive_strength",
        "KHR_materials_ior",
        "KHR_materials_iridescence",
        "KHR_materials_pbrSpecularGlossiness",
        "KHR_materials_sheen",
        "KHR_materials_specular",
        "KHR_materials_transmission",
        "KHR_materials_unlit",
        "KHR_materials_variants",
        "KHR_materials_volume",
        "KHR_mesh_quantization",
        "KHR_texture_transform",
        "VRM",
        "VRMC_vrm",
    };
    return is_among(name, supported, COUNT_OF(supported));
}

/* The JSON parser has bounded the depth. */
static void collect_extensions(const json_t *value, struct dictionary *names)
{
    const char *key;
    json_t *member;
    for (size_t i = 0; i < json_array_size(value); i++)
        collect_extensions(json_array_get(value, i), names);
    json_object_foreach(json_object_get(value, "extensions"), key, member)
        dictionary_add(names, 0, "%s", key);
    json_object_foreach((json_t *)value, key, member)
    {
        if (strcmp(key, "extras") != 0)
            collect_extensions(member, names);
    }
}

static void collect_from(const json_t *root, const char *const *lists, size_t count,
                         struct dictionary *names)
{
    for (size_t i = 0; i < count; i++)
        collect_extensions(json_object_get(root, lists[i]), names);
}

static bool has_look_prefix(const char *name)
{
    static const char *const topics[] = { "_material",         "_texture", "_lights_",
                                          "_technique",        "_xmp",     "_audio",
                                          "_animation_pointer" };
    for (size_t i = 0; i < COUNT_OF(topics); i++)
        if (strstr(name, topics[i]))
            return true;
    return false;
}

/* What an unknown extension does is judged by its name, or by which objects carry it. */
static int check_required(struct gltf *gltf)
{
    static const char *const look_lists[] = { "materials", "textures", "images", "samplers",
                                              "cameras" };
    static const char *const shape_lists[] = { "accessors", "bufferViews", "buffers", "meshes",
                                               "nodes",     "scenes",      "skins" };
    const json_t *required = json_object_get(gltf->root, "extensionsRequired");
    if (json_array_size(required) == 0)
        return 0;
    struct dictionary on_look = { 0 }, on_shape = { 0 };
    collect_from(gltf->root, look_lists, COUNT_OF(look_lists), &on_look);
    collect_from(gltf->root, shape_lists, COUNT_OF(shape_lists), &on_shape);
    int result = 0;
    for (size_t i = 0; i < json_array_size(required) && result == 0; i++) {
        const char *name = json_string_value(json_array_get(required, i));
        gltf->requires_draco |= name && !strcmp(name, "KHR_draco_mesh_compression");
        if (!name || is_supported(name))
            continue;
        if (has_look_prefix(name) || (dictionary_find(&on_look, "%s", name) != NONE &&
                                      dictionary_find(&on_shape, "%s", name) == NONE))
            import_warn(
                gltf->import,
                "the required extension %s is not supported; the model may not look as it should",
                name);
        else
            result = import_fail(
                gltf->import, "the geometry needs the extension %s, which is not supported", name);
    }
    dictionary_finish(&on_look);
    dictionary_finish(&on_shape);
    return result;
}

/* These describe, sound or collide, or offer a lesser stand-in for what the file has anyway. A
 * texture in another format is spoken of only if it has no fallback. */
static bool leaves_picture_alone(const char *name)
{
    static const char *const topics[] = {
        "_xmp",         "_audio",          "_physics",       "_colli",
        "_metadata",    "_features",       "_implicit_",     "MSFT_lod",
        "CESIUM_RTC",   "_texture_basisu", "_texture_dds",   "_texture_avif",
        "MSFT_packing", "_mesh_manifold",  "_selectability", "_hoverability",
    };
    for (size_t i = 0; i < COUNT_OF(topics); i++)
        if (strstr(name, topics[i]))
            return true;
    return false;
}

static bool is_required(const struct gltf *gltf, const char *name)
{
    const json_t *required = json_object_get(gltf->root, "extensionsRequired");
    for (size_t i = 0; i < json_array_size(required); i++)
        if (!strcmp(json_string_value(json_array_get(required, i)) ?: "", name))
            return true;
    return false;
}

/* By what objects carry, since writers list extensions that they never use, and the reverse. */
static void warn_of_optional(struct gltf *gltf)
{
    struct dictionary names = { 0 };
    collect_extensions(gltf->root, &names);
    const char *name;
    const json_t *unused;
    json_object_foreach(names.table, name, unused)
    {
        if (!is_supported(name) && !leaves_picture_alone(name) && !is_required(gltf, name))
            import_warn(gltf->import,
                        "the extension %s is not supported; the model may not look as it should",
                        name);
    }
    dictionary_finish(&names);
}

int gltf_check_extensions(struct gltf *gltf)
{
    const int result = check_required(gltf);
    if (result == 0)
        warn_of_optional(gltf);
    return result;
}
