#include "import/gltf/gltf.h"
#include "import/look/surface.h"

static enum wrap read_wrap(const json_t *sampler, const char *key)
{
    enum { CLAMP_TO_EDGE = 33071, MIRRORED_REPEAT = 33648 };
    const uint64_t code = gltf_size(sampler, key);
    return code == CLAMP_TO_EDGE ? WRAP_CLAMP : code == MIRRORED_REPEAT ? WRAP_MIRROR : WRAP_REPEAT;
}

/* Mipmaps are used even where the file goes without: a turning model would shimmer. */
static enum filter read_filter(const json_t *sampler)
{
    enum { NEAREST = 9728, LINEAR = 9729 };
    if (gltf_size(sampler, "magFilter") != NEAREST)
        return FILTER_TRILINEAR;
    const size_t shrunk = gltf_size(sampler, "minFilter");
    return shrunk == NEAREST || shrunk == LINEAR ? FILTER_NEAREST : FILTER_NEAREST_WHEN_ENLARGED;
}

static struct sampler read_sampler(const json_t *sampler)
{
    return (struct sampler){ { read_wrap(sampler, "wrapS"), read_wrap(sampler, "wrapT") },
                             read_filter(sampler) };
}

static void read_transform(const json_t *transform, struct map *map)
{
    double offset[2] = { 0, 0 }, scale[2] = { 1, 1 };
    gltf_numbers(transform, "offset", offset, 2);
    gltf_numbers(transform, "scale", scale, 2);
    uv_transform_init(map->transform, scale, gltf_number(transform, "rotation", 0), offset);
}

/* A bad reference here spoils only the look, so it is a warning. */
static struct gltf_item *follow_if_given(struct gltf *gltf, enum gltf_list list,
                                         const json_t *reference)
{
    struct gltf_item *item = reference ? gltf_follow(gltf, list, reference) : NULL;
    if (reference && !item)
        import_add_warning(gltf->import, gltf->import->error.message);
    return item;
}

static int32_t read_source(struct gltf *gltf, const json_t *owner)
{
    struct gltf_item *image = follow_if_given(gltf, GLTF_IMAGES, json_object_get(owner, "source"));
    return image ? gltf_read_image(gltf, image) : NONE;
}

static int32_t read_texture_image(struct gltf *gltf, const struct gltf_item *texture)
{
    const json_t *webp = gltf_extension(texture->json, "EXT_texture_webp");
    const char *other =
        json_object_iter_key(json_object_iter(json_object_get(texture->json, "extensions")));
    if (other && !webp && !json_object_get(texture->json, "source"))
        import_warn(gltf->import, "textures that need the extension %s are left out", other);
    const int32_t image = read_source(gltf, webp);
    return image != NONE ? image : read_source(gltf, texture->json);
}

/* Says whether the file has such a map, even one that cannot be used. */
static bool read_map(struct gltf *gltf, const json_t *owner, const char *key, struct map *map)
{
    const json_t *use = json_object_get(owner, key),
                 *transform = gltf_extension(use, "KHR_texture_transform");
    const struct gltf_item *texture =
        follow_if_given(gltf, GLTF_TEXTURES, json_object_get(use, "index"));
    if (!texture)
        return json_object_get(use, "index") != NULL;
    const uint64_t uv_set =
        gltf_size(json_object_get(transform, "texCoord") ? transform : use, "texCoord");
    if (uv_set > 1) {
        import_warn(gltf->import,
                    "textures[%zu] is left out where it needs a third set of coordinates",
                    texture->number);
        return true;
    }
    const struct gltf_item *sampler =
        follow_if_given(gltf, GLTF_SAMPLERS, json_object_get(texture->json, "sampler"));
    map->image = read_texture_image(gltf, texture);
    map->uv_set = (uint32_t)uv_set;
    map->sampler = read_sampler(sampler ? sampler->json : NULL);
    read_transform(transform, map);
    return true;
}

static float read_factor(const json_t *object, const char *key, double fallback)
{
    return (float)gltf_number(object, key, fallback);
}

static void read_base_color(const json_t *object, const char *key, struct material *material)
{
    double rgba[4] = { 1, 1, 1, 1 };
    gltf_numbers(object, key, rgba, 4);
    material->color = gltf_color(object, key, color_grey(1));
    material->opacity = (float)rgba[3];
}

static void read_metallic_roughness(struct gltf *gltf, const json_t *json, struct surface *surface)
{
    struct material *material = &surface->material;
    read_base_color(json, "baseColorFactor", material);
    read_map(gltf, json, "baseColorTexture", &material->maps[MAP_COLOR]);
    material->metallic = read_factor(json, "metallicFactor", 1);
    material->roughness = read_factor(json, "roughnessFactor", 1);
    if (material->model == MATERIAL_PBR)
        surface->needs_map.metallic =
            read_map(gltf, json, "metallicRoughnessTexture", &material->maps[MAP_METAL_ROUGH]);
}

static void read_specular_gloss(struct gltf *gltf, const json_t *json, struct surface *surface)
{
    struct material *material = &surface->material;
    surface->is_specular_gloss = true;
    read_base_color(json, "diffuseFactor", material);
    material->specular = gltf_color(json, "specularFactor", color_grey(1));
    material->roughness = 1 - read_factor(json, "glossinessFactor", 1);
    read_map(gltf, json, "diffuseTexture", &material->maps[MAP_COLOR]);
    /* The default specular colour makes a mirror, which nobody who gives a diffuse one means. */
    const bool is_only_diffuse =
        !json_object_get(json, "specularFactor") &&
        (json_object_get(json, "diffuseFactor") || json_object_get(json, "diffuseTexture"));
    surface->needs_map.specular =
        read_map(gltf, json, "specularGlossinessTexture", &surface->extras[EXTRA_SPECULAR_GLOSS]) ||
        is_only_diffuse;
}

static void read_details(struct gltf *gltf, const json_t *json, struct surface *surface)
{
    struct material *material = &surface->material;
    const json_t *strength = gltf_extension(json, "KHR_materials_emissive_strength");
    material->emissive = color_scale(gltf_color(json, "emissiveFactor", color_grey(0)),
                                     read_factor(strength, "emissiveStrength", 1));
    material->normal_scale = read_factor(json_object_get(json, "normalTexture"), "scale", 1);
    material->occlusion_strength =
        read_factor(json_object_get(json, "occlusionTexture"), "strength", 1);
    surface->needs_map.emissive =
        read_map(gltf, json, "emissiveTexture", &material->maps[MAP_EMISSIVE]);
    read_map(gltf, json, "normalTexture", &material->maps[MAP_NORMAL]);
    read_map(gltf, json, "occlusionTexture", &material->maps[MAP_OCCLUSION]);
}

static void read_layers(struct gltf *gltf, const json_t *json, struct surface *surface)
{
    struct material *material = &surface->material;
    const json_t *coat = gltf_extension(json, "KHR_materials_clearcoat");
    material->clearcoat = read_factor(coat, "clearcoatFactor", 0);
    material->clearcoat_roughness = read_factor(coat, "clearcoatRoughnessFactor", 0);
    read_map(gltf, coat, "clearcoatTexture", &material->maps[MAP_CLEARCOAT]);
    read_map(gltf, coat, "clearcoatRoughnessTexture", &material->maps[MAP_CLEARCOAT_ROUGHNESS]);
    read_map(gltf, coat, "clearcoatNormalTexture", &material->maps[MAP_CLEARCOAT_NORMAL]);
    surface->coat_normal_scale =
        read_factor(json_object_get(coat, "clearcoatNormalTexture"), "scale", 1);
    const json_t *sheen = gltf_extension(json, "KHR_materials_sheen");
    material->sheen = gltf_color(sheen, "sheenColorFactor", color_grey(0));
    material->sheen_roughness = read_factor(sheen, "sheenRoughnessFactor", 0);
    read_map(gltf, sheen, "sheenColorTexture", &material->maps[MAP_SHEEN]);
    read_map(gltf, sheen, "sheenRoughnessTexture", &material->maps[MAP_SHEEN_ROUGHNESS]);
}

static void read_reflection(struct gltf *gltf, const json_t *json, struct material *material)
{
    struct optics *optics = &material->optics;
    const json_t *specular = gltf_extension(json, "KHR_materials_specular");
    optics->ior = read_factor(gltf_extension(json, "KHR_materials_ior"), "ior", optics->ior);
    optics->specular = read_factor(specular, "specularFactor", optics->specular);
    optics->specular_color = gltf_color(specular, "specularColorFactor", optics->specular_color);
    read_map(gltf, specular, "specularTexture", &material->maps[MAP_SPECULAR]);
    read_map(gltf, specular, "specularColorTexture", &material->maps[MAP_SPECULAR_COLOR]);
}

/* Here and below, the maps of an effect that is switched off are not even decoded. */
static void read_iridescence(struct gltf *gltf, const json_t *json, struct material *material)
{
    struct optics *optics = &material->optics;
    optics->iridescence = read_factor(json, "iridescenceFactor", 0);
    if (!(optics->iridescence > 0))
        return;
    optics->iridescence_ior = read_factor(json, "iridescenceIor", optics->iridescence_ior);
    optics->thinnest_film = read_factor(json, "iridescenceThicknessMinimum", optics->thinnest_film);
    optics->thickest_film = read_factor(json, "iridescenceThicknessMaximum", optics->thickest_film);
    read_map(gltf, json, "iridescenceTexture", &material->maps[MAP_IRIDESCENCE]);
    read_map(gltf, json, "iridescenceThicknessTexture", &material->maps[MAP_IRIDESCENCE_THICKNESS]);
}

static void read_anisotropy(struct gltf *gltf, const json_t *json, struct material *material)
{
    material->optics.anisotropy = read_factor(json, "anisotropyStrength", 0);
    if (!(material->optics.anisotropy > 0))
        return;
    material->optics.anisotropy_rotation =
        (float)fmod(gltf_number(json, "anisotropyRotation", 0) / radians(1), 360);
    read_map(gltf, json, "anisotropyTexture", &material->maps[MAP_ANISOTROPY]);
}

static void read_diffuse_transmission(struct gltf *gltf, const json_t *json,
                                      struct material *material)
{
    struct optics *optics = &material->optics;
    optics->diffuse_transmission = read_factor(json, "diffuseTransmissionFactor", 0);
    if (!(optics->diffuse_transmission > 0))
        return;
    optics->diffuse_transmission_color =
        gltf_color(json, "diffuseTransmissionColorFactor", optics->diffuse_transmission_color);
    read_map(gltf, json, "diffuseTransmissionTexture", &material->maps[MAP_DIFFUSE_TRANSMISSION]);
    read_map(gltf, json, "diffuseTransmissionColorTexture",
             &material->maps[MAP_DIFFUSE_TRANSMISSION_COLOR]);
}

static void read_volume(struct gltf *gltf, const json_t *json, struct material *material)
{
    struct optics *optics = &material->optics;
    optics->thickness = read_factor(json, "thicknessFactor", 0);
    optics->attenuation_distance = read_factor(json, "attenuationDistance", 0);
    optics->attenuation_color = gltf_color(json, "attenuationColor", optics->attenuation_color);
    if (optics->thickness > 0)
        read_map(gltf, json, "thicknessTexture", &material->maps[MAP_THICKNESS]);
}

static void read_optics(struct gltf *gltf, const json_t *json, struct material *material)
{
    const json_t *glass = gltf_extension(json, "KHR_materials_transmission");
    read_reflection(gltf, json, material);
    read_iridescence(gltf, gltf_extension(json, "KHR_materials_iridescence"), material);
    read_anisotropy(gltf, gltf_extension(json, "KHR_materials_anisotropy"), material);
    read_diffuse_transmission(gltf, gltf_extension(json, "KHR_materials_diffuse_transmission"),
                              material);
    material->transmission = read_factor(glass, "transmissionFactor", 0);
    material->optics.dispersion =
        read_factor(gltf_extension(json, "KHR_materials_dispersion"), "dispersion", 0);
    if (material->transmission > 0)
        read_map(gltf, glass, "transmissionTexture", &material->maps[MAP_TRANSMISSION]);
    if (material->transmission > 0 || material->optics.diffuse_transmission > 0)
        read_volume(gltf, gltf_extension(json, "KHR_materials_volume"), material);
}

static void read_alpha(const json_t *json, struct material *material)
{
    const char *mode = gltf_string(json, "alphaMode");
    material->alpha_mode = !strcmp(mode, "BLEND")  ? ALPHA_BLEND
                           : !strcmp(mode, "MASK") ? ALPHA_MASK
                                                   : ALPHA_OPAQUE;
    material->alpha_cutoff = read_factor(json, "alphaCutoff", 0.5);
    if (material->alpha_mode == ALPHA_OPAQUE)
        material->opacity = 1;
}

int gltf_read_material(struct gltf *gltf, struct gltf_item *item)
{
    if (item->index != NONE)
        return 0;
    const json_t *json = item->json,
                 *gloss = gltf_extension(json, "KHR_materials_pbrSpecularGlossiness");
    struct surface surface;
    surface_init(&surface, gltf_string(json, "name"));
    struct material *material = &surface.material;
    material->model = gltf_extension(json, "KHR_materials_unlit") ? MATERIAL_UNLIT : MATERIAL_PBR;
    material->double_sided = json_is_true(json_object_get(json, "doubleSided"));
    if (gloss && material->model == MATERIAL_PBR)
        read_specular_gloss(gltf, gloss, &surface);
    else
        read_metallic_roughness(gltf, json_object_get(json, "pbrMetallicRoughness"), &surface);
    read_alpha(json, material);
    if (material->model == MATERIAL_PBR) {
        read_details(gltf, json, &surface);
        read_layers(gltf, json, &surface);
        read_optics(gltf, json, material);
    }
    item->index = surface_add(gltf->import, &surface);
    return MIN(item->index, 0);
}
