/* Works out which stages a program needs, and runs a stream's batches through them. */
#include "render/kernel/optics.h"

enum {
    ALBEDO_MAPS = 1 << MAP_COLOR | 1 << MAP_LAYER,
    NORMAL_MAPS = 1 << MAP_NORMAL | 1 << MAP_CLEARCOAT_NORMAL,
    OPACITY_MAPS = 1 << MAP_COLOR | 1 << MAP_TRANSMISSION,
    OPTICS_MAPS = (2 << MAP_DIFFUSE_TRANSMISSION_COLOR) - (1 << MAP_THICKNESS),
};

/* A highlight ends where it has fallen to 2 to this power. */
static const float FAINTEST_HIGHLIGHT = -13;

static uint32_t optics_features(const struct shader *shader)
{
    const struct material *material = shader->material;
    const struct optics *optics = &material->optics;
    const bool is_glass = material_refracts(material);
    if (material->model != MATERIAL_PBR ||
        (!is_glass && optics_are_plain(optics) && material->maps[MAP_SPECULAR].image == NONE &&
         material->maps[MAP_SPECULAR_COLOR].image == NONE))
        return 0;
    return HAS_OPTICS | (is_glass && shader->behind_glass ? IS_GLASS : 0) |
           (optics->thickness > 0 ? USES_SCALE : 0) | (optics->anisotropy > 0 ? USES_TANGENT : 0);
}

static bool blends_glass(const struct shader *shader)
{
    const struct material *material = shader->material;
    if (material->transmission == 0 || shader->features & IS_GLASS)
        return false;
    return material->alpha_mode != ALPHA_OPAQUE ||
           (material_refracts(material) && !shader->behind_glass);
}

static uint32_t lighting_features(const struct shader *shader, uint32_t program)
{
    const struct material *material = shader->material;
    const enum debug_view view = shader->pass->scene->settings.debug_view;
    if (shader->pass->depth_only || shader->plate == PLATE_GLOW)
        return 0;
    if (view == DEBUG_VIEW_DEPTH || view == DEBUG_VIEW_NORMALS)
        return SHOWS_DEBUG | USES_NORMAL;
    if (material->model == MATERIAL_UNLIT || !(program & PROGRAM_NORMALS))
        return 0;
    const uint32_t surroundings =
        shader->pass->lighting.environment || !color_is_black(material->reflectivity)
            ? SEES_ENVIRONMENT
            : 0;
    const uint32_t optics = optics_features(shader);
    if (!optics && shader->primitive == PRIMITIVE_TRIANGLES &&
        (shader->shading == SHADING_GOURAUD || shader->shading == SHADING_FLAT))
        return LIT_PER_VERTEX | surroundings;
    const bool physical = material->model == MATERIAL_PBR;
    return LIT_PER_PIXEL | USES_NORMAL | surroundings | optics |
           (physical && material->clearcoat > 0 ? HAS_COAT | KEEPS_SMOOTH_NORMAL : 0) |
           (physical && !color_is_black(material->sheen) ? HAS_SHEEN : 0);
}

static void choose_maps(struct shader *shader)
{
    const struct material *material = shader->material;
    uint32_t usable = shader->pass->depth_only ? OPACITY_MAPS : ~(1U << MAP_SPHERE);
    if (shader->plate == PLATE_GLOW)
        usable =
            1 << MAP_EMISSIVE |
            (material->alpha_mode != ALPHA_OPAQUE || material->transmission > 0 ? OPACITY_MAPS : 0);
    if (!(shader->features & HAS_OPTICS))
        usable &= ~OPTICS_MAPS;
    if (!(shader->features & USES_NORMAL))
        usable &= ~NORMAL_MAPS;
    if (!(shader->features & HAS_COAT))
        usable &= ~(1U << MAP_CLEARCOAT_NORMAL);
    shader->maps = 0;
    for (uint32_t i = 0; i < material->bundle_count; i++) {
        const uint32_t slots = material->bundles[i].slots & usable;
        shader->maps |= slots;
        if (slots)
            shader->features |= material->maps[__builtin_ctz(slots)].uv_set ? USES_UV1 : USES_UV0;
    }
    if (shader->maps & NORMAL_MAPS)
        shader->features |= USES_TANGENT | KEEPS_SMOOTH_NORMAL;
}

static void fill_albedos(struct shader *shader, uint32_t count)
{
    const struct albedo albedo = { v3_color(shader->material->color),
                                   splat(shader->material->opacity) };
    for (uint32_t i = 0; i < count; i++)
        shader->albedos[i] = albedo;
}

/* The rarer layers' factors are read only by materials that have those layers. */
static void fill_factors(struct shader *shader, uint32_t count)
{
    const struct material *material = shader->material;
    const bool layered = shader->features & (HAS_COAT | HAS_SHEEN) || material->transmission > 0;
    for (struct surface_factors *factors = shader->factors; count--; factors++) {
        factors->emissive = v3_color(material->emissive);
        factors->metal = splat(material_metal(material));
        factors->roughness = splat(material->roughness);
        factors->occlusion = splat(1);
        if (!layered)
            continue;
        factors->coat = splat(material->clearcoat);
        factors->coat_roughness = splat(material->clearcoat_roughness);
        factors->transmission = splat(material->transmission);
        factors->sheen = v3_color(material->sheen);
        factors->sheen_roughness = splat(material->sheen_roughness);
    }
}

static void begin_program(struct shader *shader, uint32_t program)
{
    const struct scene *scene = shader->pass->scene;
    const struct material *material = &scene->materials.items[program / PROGRAM_VARIANTS];
    shader->material = material;
    shader->is_traced = program & PROGRAM_TRACED;
    shader->primitive = program & PROGRAM_PRIMITIVE;
    shader->shading = material->shading ? material->shading : scene->settings.shading;
    shader->features = lighting_features(shader, program);
    if (blends_glass(shader))
        shader->features |= BLENDS_GLASS | (shader->features & USES_SCALE ? TINTS_BEFORE_MAPS : 0);
    shader->steadies_highlights = scene->settings.specular_antialias &&
                                  shader->features & LIT_PER_PIXEL &&
                                  shader->features & SEES_ENVIRONMENT;
    choose_maps(shader);
    if (program & PROGRAM_COLORS)
        shader->features |= USES_COLOR | TINTS_BEFORE_MAPS;
    if (pass_has_eye_dome(shader->pass, program))
        shader->features |= HAS_EYE_DOME | TINTS_BEFORE_MAPS;
    if (material->pattern.kind != PATTERN_NONE)
        shader->features |= USES_OBJECT | TINTS_BEFORE_MAPS;
    if (material->waves.height != 0 && shader->features & USES_NORMAL)
        shader->features |= USES_OBJECT | USES_TANGENT | KEEPS_SMOOTH_NORMAL;
    shader->specular_cutoff =
        vexp2(at_least(splat(FAINTEST_HIGHLIGHT / material->shininess), -20))[0];

    shader->albedo_mask = shader->factors_mask = 0;
    fill_albedos(shader, 1);
    fill_factors(shader, 1);
}

static void keep_smooth_normals(struct shader *shader)
{
    for (uint32_t i = 0; i < shader->count; i++) {
        shader->extras[i].smooth_normal = shader->points[i].normal;
        if (shader->features & HAS_COAT)
            shader->extras[i].coat_normal = shader->points[i].normal;
    }
}

static void shade_batch(struct shader *shader, const vi *places, uint32_t first)
{
    const struct material *material = shader->material;
    if (shader->features & TINTS_BEFORE_MAPS || (shader->maps & ALBEDO_MAPS) == 1 << MAP_LAYER)
        fill_albedos(shader, shader->count);
    if (shader->features & LIT_PER_PATCH)
        patches_spread(shader, first);
    else
        interpolate_batch(shader, shader->choices + first, places + first);
    if (shader->features & KEEPS_SMOOTH_NORMAL)
        keep_smooth_normals(shader);
    if (material->pattern.kind != PATTERN_NONE)
        patterns_tint(shader);
    if (shader->features & HAS_OPTICS)
        optics_fill(shader);
    if (shader->maps)
        maps_apply(shader);
    if (shader->features & HAS_EYE_DOME)
        points_darken(shader, places + first);
    if (material->waves.height != 0 && shader->features & USES_NORMAL)
        patterns_ripple(shader);
    if (shader->features & LIT_PER_PIXEL)
        light_batch(shader);
    if (shader->features & IS_GLASS)
        refraction_batch(shader);
    compose_batch(shader, places, first);
}

static void shade_vectors(struct shader *shader, const vi *places, uint32_t first, uint32_t end)
{
    for (; first < end; first += BATCH) {
        shader->count = MIN(end - first, BATCH);
        shade_batch(shader, places, first);
    }
}

static void place_patches(vi *places, const struct fragment_stream *stream)
{
    for (uint32_t i = 0; i < stream->patch_count * PARTS; i++)
        places[i] = strip_pixels(stream->patches[i / PARTS].index * PARTS + i % PARTS) +
                    (int32_t)(PLACE_BIAS | (uint32_t)FULL_WEIGHT << 16);
}

static void shade_plain_points(struct shader *shader, const vi *ids, const vi *places,
                               uint32_t vectors, const struct worklist *list)
{
    shader->albedo_mask = UINT32_MAX;
    for (uint32_t first = 0; first < vectors; first += BATCH) {
        shader->count = MIN(vectors - first, BATCH);
        fill_albedos(shader, shader->count);
        if (shader->features & USES_COLOR)
            points_tint(shader, ids + first, list->clusters.items);
        if (shader->features & HAS_EYE_DOME)
            points_darken(shader, places + first);
        compose_batch(shader, places, first);
    }
}

void shade_stream(struct shader *shader, struct fragment_stream *stream,
                  const struct worklist *list)
{
    const struct program_slot *slot = &list->slots.items[stream->slot];
    const uint32_t patch_vectors = stream->patch_count * PARTS;
    const uint32_t vectors = patch_vectors + DIVIDE_UP(stream->count, LANES);
    vi *ids = (vi *)stream->ids + STREAM_VECTORS - patch_vectors;
    vi *places = (vi *)stream->places + STREAM_VECTORS - patch_vectors;
    for (uint32_t i = 0; i < patch_vectors; i++)
        ids[i] = isplat(stream->patches[i / PARTS].id);
    /* Spare lanes repeat the last fragment, so they bring no new primitive and no wild address. */
    const uint32_t end = STREAM_LENGTH + stream->count;
    istore(stream->ids + end, isplat(stream->ids[end - 1]));
    istore(stream->places + end, isplat(stream->places[end - 1]));

    begin_program(shader, slot->program);
    if (points_are_plain(shader, slot->program)) {
        place_patches(places, stream);
        shade_plain_points(shader, ids, places, vectors, list);
        return;
    }
    planes_set_up(shader, ids, vectors, list, slot);
    const uint32_t lit_by_patch =
        patch_vectors && patches_suit(shader)
            ? patches_light(shader, stream->patches, stream->patch_count) * PARTS
            : 0;
    place_patches(places, stream);
    /* Only now, because vertices and patches are lit with the material's plain values. */
    if (shader->maps & ALBEDO_MAPS || shader->features & TINTS_BEFORE_MAPS)
        shader->albedo_mask = UINT32_MAX;
    if (shader->maps & ~(ALBEDO_MAPS | NORMAL_MAPS | OPTICS_MAPS)) {
        shader->factors_mask = UINT32_MAX;
        fill_factors(shader, MIN(vectors, BATCH));
    }

    const uint32_t features = shader->features;
    shader->features = (features & ~(LIT_PER_PIXEL | USES_NORMAL)) | LIT_PER_PATCH;
    shade_vectors(shader, places, 0, lit_by_patch);
    shader->features = features;
    shade_vectors(shader, places, lit_by_patch, vectors);
}
